package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns one agent's rows into their {@link Factor}, and its readings into that factor's. */
public final class Reduction {
  private static final int MAX_TABLE_ENTRIES = 50_000;

  private final WeightedRows rows;
  private final GramFactor weighted;
  private final GramFactor exact;
  private final int[] exactPivots;
  private final Factor factor;

  /** By row: what the factor reads if that row reads 1. */
  private final double @Nullable [][] table;

  /**
   * Reduces rows. A missing one is empty.
   *
   * @param usedOften whether a table would repay its cost
   */
  public Reduction(WeightedRows rows, boolean usedOften) {
    this.rows = rows;
    int height = rows.matrix().height();
    BitSet exactRows = new BitSet();
    IntStream.range(0, height).filter(r -> rows.sigmas()[r] == 0).forEach(exactRows::set);
    WeightedRows others = rows.without(exactRows);
    Echelon span = Echelon.of(others.matrix());
    weighted = new GramFactor(others, span.pivots());
    exactRows.flip(0, height);
    SparseMatrix exactOnes = rows.matrix().without(exactRows);
    Echelon exactSpan = Echelon.of(exactOnes);
    exactPivots = exactSpan.pivots();
    exact = new GramFactor(WeightedRows.equal(exactOnes), exactPivots);
    factor =
        new Factor(
            WeightedRows.stack(
                List.of(
                    weighted.standIn(),
                    new WeightedRows(exactSpan.rows(), new double[exactPivots.length]))),
            SparseMatrix.stack(List.of(span.rows(), exactSpan.rows())));
    boolean tabulated = usedOften && (long) height * factor.span().height() <= MAX_TABLE_ENTRIES;
    table =
        tabulated
            ? IntStream.range(0, height)
                .mapToObj(r -> workOut(SparseRow.unit(r).dense(height)))
                .toArray(double[][]::new)
            : null;
  }

  /** The rows that were reduced. */
  public WeightedRows rows() {
    return rows;
  }

  public Factor factor() {
    return factor;
  }

  /** What the factor's rows read. Missing rows must read 0. */
  public double[] readings(double[] b) {
    if (table == null) {
      return workOut(b);
    }
    double[] readings = new double[factor.span().height()];
    for (int r = 0; r < b.length; r++) {
      Vectors.add(readings, b[r], table[r]);
    }
    return readings;
  }

  private double[] workOut(double[] b) {
    return DoubleStream.concat(
            Arrays.stream(weighted.readings(b)), Arrays.stream(exact.solution(b, exactPivots)))
        .toArray();
  }
}
