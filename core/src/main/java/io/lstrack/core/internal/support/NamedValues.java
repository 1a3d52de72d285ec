package io.lstrack.core.internal.support;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** An array of values as a map by name. Making one costs a copy of the array, and no hashing. */
final class NamedValues extends AbstractMap<String, Double> {
  // A process names its values by the same list nearly every time.
  private static volatile Index latest = new Index(List.of());

  private final Index index;
  private final double[] values;

  /** Distinct names, and their places, which are worked out only if somebody looks one up. */
  private static final class Index {
    private final List<String> names;
    private volatile @Nullable Map<String, Integer> places;

    Index(List<String> names) {
      this.names = List.copyOf(names);
    }

    @Nullable Integer placeOf(@Nullable Object name) {
      Map<String, Integer> known = places;
      if (known == null) {
        known = new HashMap<>(2 * names.size());
        for (int place = 0; place < names.size(); place++) {
          known.put(names.get(place), place);
        }
        places = known;
      }
      return known.get(name);
    }
  }

  private NamedValues(Index index, double[] values) {
    this.index = index;
    this.values = values;
  }

  static NamedValues of(List<String> names, double[] values) {
    if (names.size() != values.length) {
      throw new IllegalArgumentException(names.size() + " names for " + values.length + " values");
    }
    Index index = latest;
    if (!index.names.equals(names)) {
      index = new Index(names);
      latest = index;
    }
    return new NamedValues(index, values.clone());
  }

  @Override
  public int size() {
    return values.length;
  }

  @Override
  public boolean containsKey(@Nullable Object name) {
    return index.placeOf(name) != null;
  }

  @Override
  public @Nullable Double get(@Nullable Object name) {
    Integer place = index.placeOf(name);
    return place == null ? null : values[place];
  }

  @Override
  public void forEach(BiConsumer<? super String, ? super Double> action) {
    for (int place = 0; place < values.length; place++) {
      action.accept(index.names.get(place), values[place]);
    }
  }

  @Override
  public Set<Entry<String, Double>> entrySet() {
    return new AbstractSet<>() {
      @Override
      public int size() {
        return values.length;
      }

      @Override
      public Iterator<Entry<String, Double>> iterator() {
        return new Entries();
      }
    };
  }

  private final class Entries implements Iterator<Entry<String, Double>> {
    private final Iterator<String> names = index.names.iterator();
    private int place;

    @Override
    public boolean hasNext() {
      return names.hasNext();
    }

    @Override
    public Entry<String, Double> next() {
      return Map.entry(names.next(), values[place++]);
    }
  }
}
