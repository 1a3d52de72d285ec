package io.lstrack.core.internal.protocol.driver;

import io.lstrack.core.internal.protocol.storage.Keys;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;

/** An offset that a driver keeps in a task's store. */
public final class StoredOffset {
  private final Store store;
  private final byte[] key;
  private long value;

  private StoredOffset(Store store, byte[] key, long initial) {
    this.store = store;
    this.key = key;
    byte[] entry = store.get(key);
    value = entry == null ? initial : new ByteReader(entry).getLong();
  }

  /** The next offset that a router expects on the input with this first router, or -1 at first. */
  public static StoredOffset ofInput(Store store, int firstRouter) {
    return new StoredOffset(store, Keys.POSITION.ofTopic(firstRouter), -1);
  }

  /** The offset before which a neighbouring site's link topic has been copied. */
  public static StoredOffset ofLink(Store store, int neighbour) {
    return new StoredOffset(store, Keys.COPIED.of(neighbour), 0);
  }

  public long get() {
    return value;
  }

  /** Writes to the store only if the offset has changed. */
  public void set(long offset) {
    if (offset != value) {
      store.put(key, new ByteWriter().putLong(offset).toBytes());
      value = offset;
    }
  }
}
