package io.lstrack.core.internal.support;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** The values that were asked for last, by key. It is thread-safe. */
public final class Recent<K, V> {
  private final int size;
  private final Map<K, V> values = new LinkedHashMap<>(16, 1, true);

  public Recent(int size) {
    this.size = size;
  }

  /** The key must not change afterwards. */
  public synchronized V get(K key, Function<K, V> work) {
    V value = values.computeIfAbsent(key, work);
    if (values.size() > size) {
      values.remove(values.keySet().iterator().next());
    }
    return value;
  }
}
