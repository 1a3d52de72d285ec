package io.lstrack.core.internal.protocol.storage;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** A partition's sorted storage. Keys compare as unsigned bytes. */
public interface Store {
  byte @Nullable [] get(byte[] key);

  void put(byte[] key, byte[] value);

  void delete(byte[] key);

  /**
   * Shows the entries from one key to another, both included, in order, while the visitor returns
   * true. The visitor must not change the store.
   */
  void scan(byte[] from, byte[] to, BiPredicate<byte[], byte[]> visitor);

  /**
   * Goes through a range, and deletes the keys that the function gives for each entry, up to the
   * first for which it gives none. Returns the key at which a later call may start.
   */
  default byte[] deleteFrom(
      byte[] from, byte[] to, BiFunction<byte[], byte[], List<byte[]>> obsolete) {
    int batch = 4_096;
    byte[] reached = from;
    List<byte[]> keys = new ArrayList<>();
    do {
      keys.clear();
      scan(
          reached,
          to,
          (key, value) -> keys.addAll(obsolete.apply(key, value)) && keys.size() < batch);
      keys.forEach(this::delete);
      reached = keys.isEmpty() ? reached : keys.get(keys.size() - 1);
    } while (keys.size() >= batch);
    return reached;
  }
}
