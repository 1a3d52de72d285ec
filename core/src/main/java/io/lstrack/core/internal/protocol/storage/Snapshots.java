package io.lstrack.core.internal.protocol.storage;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A host's saved states, each under the offset of the first record that it has not seen. A stale
 * instance can therefore never write an old state over a new one.
 */
public final class Snapshots {
  /** Well below the broker's limit on a changelog record. */
  private static final int PIECE_BYTES = 256 * 1024;

  private final Store store;
  private final Keys kind;
  private long noneBefore;

  public Snapshots(Store store, Keys kind) {
    this.kind = kind;
    this.store = store;
    kind.putSentinels(store, 0);
  }

  public void put(long offset, byte[] state) {
    for (int start = 0; start < state.length; start += PIECE_BYTES) {
      int end = Math.min(state.length, start + PIECE_BYTES);
      store.put(kind.of(0, offset, start), Arrays.copyOfRange(state, start, end));
    }
  }

  public byte[] get(long offset) {
    ByteArrayOutputStream state = new ByteArrayOutputStream();
    store.scan(
        kind.of(0, offset),
        kind.after(0, offset),
        (key, piece) -> {
          state.writeBytes(piece);
          return true;
        });
    return state.toByteArray();
  }

  /** The latest snapshot's offset up to a limit, or 0, where a host needs none. */
  public long latestUpTo(long limit) {
    List<byte[]> keys = keysUpTo(limit);
    return keys.isEmpty() ? 0 : Keys.number(keys.get(keys.size() - 1), 0);
  }

  public void deleteBefore(long offset) {
    keysUpTo(offset - 1).forEach(store::delete);
    noneBefore = offset;
  }

  private List<byte[]> keysUpTo(long offset) {
    List<byte[]> keys = new ArrayList<>();
    store.scan(
        kind.of(0, Math.min(noneBefore, offset)),
        kind.after(0, offset),
        (key, piece) -> keys.add(key));
    return keys;
  }
}
