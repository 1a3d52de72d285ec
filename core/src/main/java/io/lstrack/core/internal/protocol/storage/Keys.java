package io.lstrack.core.internal.protocol.storage;

import java.nio.ByteBuffer;

/** The keys of a store: a letter for the kind, an agent, then numbers that sort by value. */
public enum Keys {
  /** The format's version and the fingerprint. */
  HEADER('F'),
  /** A piece of a host's state, by offset and piece. */
  SNAPSHOT('A'),
  /** The same as formats 1 and 2 wrote it. */
  RELEASED_SNAPSHOT('S'),
  /**
   * A page of an agent's reports, by the first one's step, arrival, router and offset, and the
   * page's own offset.
   */
  REPORT('R'),
  /**
   * That page's due times, by the earliest one, its step, router and offset, and the page's own
   * offset.
   */
  DUE('D'),
  /** A page of the readings that an agent used, by its last step. */
  USED('U'),
  /** By neighbouring site: the offset before which its link topic has been copied. */
  COPIED('C'),
  /** In a router's store: the offset before which no reading is held back. */
  FORWARDED('W'),
  /** In a router's store: the offset of the next observation that it expects. */
  POSITION('P');

  private static final int PREFIX = 3;

  private final char letter;

  Keys(char letter) {
    this.letter = letter;
  }

  /** A key. It also sorts before all keys that start with the same numbers. */
  public byte[] of(int agent, long... numbers) {
    ByteBuffer key = ByteBuffer.allocate(PREFIX + Long.BYTES * numbers.length);
    key.put((byte) letter).putShort((short) agent);
    for (long number : numbers) {
      key.putLong(number ^ Long.MIN_VALUE);
    }
    return key.array();
  }

  /** A key in a router's store, for the topic with this first router. */
  public byte[] ofTopic(int firstRouter) {
    return firstRouter == 0 ? of(0) : of(0, firstRouter);
  }

  /** A bound after all keys that start with this number. */
  public byte[] after(int agent, long number) {
    return of(agent, number, Long.MAX_VALUE);
  }

  /**
   * Writes two sentinel keys after all of an agent's keys of this kind. A range scan in Kafka
   * Streams reads ahead by two live keys, and without these RocksDB would skip through all the next
   * agent's tombstones to find them.
   */
  public void putSentinels(Store store, int agent) {
    store.put(of(agent, Long.MAX_VALUE), new byte[1]);
    store.put(of(agent, Long.MAX_VALUE, 0), new byte[1]);
  }

  /** A key with one more number. */
  public static byte[] append(byte[] key, long number) {
    return ByteBuffer.allocate(key.length + Long.BYTES)
        .put(key)
        .putLong(number ^ Long.MIN_VALUE)
        .array();
  }

  /** How many numbers a key has. */
  public static int count(byte[] key) {
    return (key.length - PREFIX) / Long.BYTES;
  }

  /** One of a key's numbers. */
  public static long number(byte[] key, int index) {
    return ByteBuffer.wrap(key).getLong(PREFIX + Long.BYTES * index) ^ Long.MIN_VALUE;
  }
}
