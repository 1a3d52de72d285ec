package io.lstrack.core.internal.agent;

import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.exchange.Message.Portion;
import io.lstrack.core.internal.exchange.Note;
import io.lstrack.core.internal.exchange.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The neighbours' portions for an agent's current exchange and the next. Nobody can be further
 * ahead, since each waits for the other. A sender's portions first come in order, so all others are
 * repeats, and are dropped here.
 */
final class PortionBuffer {
  /** What one neighbour has sent in one exchange. */
  private static final class Parts {
    private final List<Portion> portions = new ArrayList<>();
    private int entries;
  }

  private final int[] neighbours;

  // Even and odd exchanges take turns in two buffers.
  private final Parts[][] buffers;
  private long exchange;

  /** The neighbours before this one have sent all. It only saves time. */
  private int firstAwaited;

  PortionBuffer(int[] neighbours) {
    this.neighbours = neighbours;
    buffers = new Parts[2][neighbours.length];
    for (Parts[] buffer : buffers) {
      Arrays.setAll(buffer, place -> new Parts());
    }
  }

  /** The number of exchanges completed. */
  long exchange() {
    return exchange;
  }

  boolean isFarAhead(Portion portion) {
    return portion.exchange() > exchange + 1;
  }

  void put(Portion portion) {
    int place = Arrays.binarySearch(neighbours, portion.sender());
    if (place < 0 || isFarAhead(portion)) {
      return;
    }
    Parts parts = buffers[(int) (portion.exchange() % 2)][place];
    if (portion.exchange() >= exchange && portion.part() == parts.portions.size()) {
      parts.portions.add(portion);
      parts.entries += portion.values().length;
    }
  }

  /**
   * Whether every neighbour has sent all of this exchange.
   *
   * @param entries how many a neighbour sends, given its first portion
   */
  boolean isFull(ToIntFunction<Portion> entries) {
    while (firstAwaited < neighbours.length && hasAll(firstAwaited, entries)) {
      firstAwaited++;
    }
    return firstAwaited == neighbours.length;
  }

  /** The neighbours that have not. */
  IntStream awaited(ToIntFunction<Portion> entries) {
    return IntStream.range(0, neighbours.length)
        .filter(place -> !hasAll(place, entries))
        .map(place -> neighbours[place]);
  }

  /** The notes that have come in this exchange, in the order of the neighbours' numbers. */
  <T extends Note> List<T> notes(Class<T> kind) {
    List<T> notes = new ArrayList<>();
    for (Parts parts : current()) {
      if (!parts.portions.isEmpty() && kind.isInstance(parts.portions.get(0).note())) {
        notes.add(kind.cast(parts.portions.get(0).note()));
      }
    }
    return notes;
  }

  /**
   * Sets {@code d = Σ (x − x_l)} over a range. Neighbours are summed in the order of their numbers,
   * whichever portion came first. Entries beyond the range belong to steps that were dropped.
   */
  void sumDifferences(double[] x, int from, int to, double[] d) {
    Arrays.fill(d, from, to, 0);
    for (Parts parts : current()) {
      int start = from;
      for (Portion portion : parts.portions) {
        double[] theirs = portion.values();
        int count = Math.min(theirs.length, to - start);
        for (int k = 0; k < count; k++) {
          d[start + k] += x[start + k] - theirs[k];
        }
        start += count;
      }
    }
  }

  /** What each neighbour has sent in this exchange. */
  List<double[]> values() {
    return Arrays.stream(current())
        .map(parts -> parts.portions.stream().flatMapToDouble(it -> Arrays.stream(it.values())))
        .map(DoubleStream::toArray)
        .toList();
  }

  void next() {
    for (Parts parts : current()) {
      parts.portions.clear();
      parts.entries = 0;
    }
    firstAwaited = 0;
    exchange++;
  }

  void save(ByteWriter out) {
    List<Portion> held =
        Arrays.stream(buffers)
            .flatMap(Arrays::stream)
            .flatMap(parts -> parts.portions.stream())
            .toList();
    out.putLong(exchange).putList(held, portion -> Wire.write(portion, out));
  }

  void load(ByteReader in) {
    exchange = in.getLong();
    in.getList(() -> Wire.readPortion(in)).forEach(this::put);
  }

  private boolean hasAll(int place, ToIntFunction<Portion> entries) {
    Parts parts = current()[place];
    return !parts.portions.isEmpty() && parts.entries >= entries.applyAsInt(parts.portions.get(0));
  }

  private Parts[] current() {
    return buffers[(int) (exchange % 2)];
  }
}
