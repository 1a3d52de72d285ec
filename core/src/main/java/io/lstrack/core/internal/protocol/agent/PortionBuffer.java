package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Note;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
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

    double[] joined() {
      if (portions.size() == 1) {
        return portions.get(0).values();
      }
      DoubleBuffer all = DoubleBuffer.allocate(entries);
      portions.forEach(portion -> all.put(portion.values()));
      return all.array();
    }
  }

  private final int[] neighbours;

  // Even and odd exchanges take turns in two buffers.
  private final Parts[][] buffers;
  private long exchange;

  /** The neighbours before this one have sent all. It is a cache, and not part of the state. */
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
  List<Note> notes() {
    List<Note> notes = new ArrayList<>();
    for (Parts parts : current()) {
      Note note = parts.portions.isEmpty() ? null : parts.portions.get(0).note();
      if (note != null) {
        notes.add(note);
      }
    }
    return notes;
  }

  /** The values that each neighbour has sent in this exchange. */
  List<double[]> values() {
    return Arrays.stream(current()).map(Parts::joined).toList();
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
