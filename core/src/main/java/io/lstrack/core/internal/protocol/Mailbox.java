package io.lstrack.core.internal.protocol;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.protocol.Message.Portion;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The neighbours' portions for an agent's current exchange and the next. Nobody can be further
 * ahead, since each waits for the other. Repeats are dropped here.
 */
final class Mailbox {
  private final int[] neighbours;
  private final int mostParts;

  // Even and odd exchanges take turns in two trays.
  private final @Nullable Portion[][] trays;
  private final int[] counts = new int[2];
  private long exchange;

  Mailbox(int[] neighbours, int mostParts) {
    this.neighbours = neighbours;
    this.mostParts = mostParts;
    trays = new Portion[2][neighbours.length * mostParts];
  }

  /** The number of exchanges completed. */
  long exchange() {
    return exchange;
  }

  void put(Portion portion) {
    int tray = (int) (portion.exchange() % 2);
    int slot = Arrays.binarySearch(neighbours, portion.sender()) * mostParts + portion.part();
    if (portion.exchange() >= exchange && trays[tray][slot] == null) {
      trays[tray][slot] = portion;
      counts[tray]++;
    }
  }

  int neighbours() {
    return neighbours.length;
  }

  /** Whether every neighbour has sent so many parts. */
  boolean isFull(int parts) {
    return counts[current()] == neighbours.length * parts;
  }

  /** A portion that is known to be there, by the neighbour's place among the neighbours. */
  Portion get(int neighbour, int part) {
    return requireNonNull(trays[current()][neighbour * mostParts + part]);
  }

  /** The earliest deadline in the tallies that have come. */
  long deadline() {
    long deadline = Time.NEVER;
    for (int slot = 0; slot < trays[current()].length; slot += mostParts) {
      Portion portion = trays[current()][slot];
      if (portion != null && portion.tally() != null) {
        deadline = Math.min(deadline, portion.tally().deadline());
      }
    }
    return deadline;
  }

  /** The neighbours that have not sent so many parts. */
  IntStream awaited(int parts) {
    return IntStream.range(0, neighbours.length)
        .filter(place -> trays[current()][place * mostParts + parts - 1] == null)
        .map(place -> neighbours[place]);
  }

  void next() {
    Arrays.fill(trays[current()], null);
    counts[current()] = 0;
    exchange++;
  }

  void save(ByteWriter out) {
    List<Portion> held =
        Arrays.stream(trays).flatMap(Arrays::stream).filter(Objects::nonNull).toList();
    out.putLong(exchange).putInt(held.size());
    held.forEach(portion -> Wire.write(portion, out));
  }

  void load(ByteReader in) {
    exchange = in.getLong();
    for (int left = in.getInt(); left > 0; left--) {
      put(Wire.readPortion(in));
    }
  }

  private int current() {
    return (int) (exchange % 2);
  }
}
