package io.lstrack.core.internal.math.residuals;

import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Something that may be left out of a step: a row without a group, or a group at any level.
 *
 * @param rows those that are present, as ascending {@link SensorId}s
 * @param size the root of the fall in chi-squared if it were left out. For a single row that is the
 *     normalised residual, with its sign.
 * @param score that fall, less the squared suspect threshold for each degree of freedom it spends
 */
public record Candidate(int[] rows, Kind kind, double size, double score) {
  /** Scores that are so near each other, relatively, differ by rounding alone. */
  private static final double TIE = 2e-6;

  /** Of equal candidates the smaller goes, and then the first by agent and row. */
  static final Comparator<Candidate> ORDER =
      Comparator.comparingInt((Candidate it) -> it.rows.length).thenComparingInt(it -> it.rows[0]);

  /** In the order in which they go when the readings cannot tell them apart. */
  public enum Kind {
    /** All its values are held from earlier steps. */
    HELD,
    FRESH,
    /** It has a constant or an exact row. */
    CONSTANT
  }

  /** The one with the highest score, of at least one. */
  static Candidate best(List<Candidate> all) {
    double highest = all.stream().mapToDouble(Candidate::score).max().orElseThrow();
    return all.stream().filter(it -> it.isWithin(0, highest)).min(ORDER).orElseThrow();
  }

  /** Whether its score is no more than a margin below another. */
  boolean isWithin(double margin, double higher) {
    return higher - score <= margin + TIE * higher;
  }

  /** Whether one holds the other. Groups never overlap in any other way. */
  boolean isNestedWith(Candidate other) {
    return Arrays.binarySearch(rows, other.rows[0]) >= 0
        || Arrays.binarySearch(other.rows, rows[0]) >= 0;
  }

  void write(ByteWriter out) {
    out.putInts(rows).putByte(kind.name().charAt(0)).putDouble(size).putDouble(score);
  }

  static Candidate read(ByteReader in) {
    int[] rows = in.getInts();
    int letter = in.getByte();
    Kind kind = letter == 'H' ? Kind.HELD : letter == 'F' ? Kind.FRESH : Kind.CONSTANT;
    return new Candidate(rows, kind, in.getDouble(), in.getDouble());
  }
}
