package io.lstrack.core.internal.math.algebra;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The matrix {@code K} that takes readings to the weighted least-squares solution of least norm.
 * Instances are immutable.
 *
 * <p>Up to three sparse eliminations make it:
 *
 * <ol>
 *   <li>One of the equilibrated rows finds the rank, with as many independent rows and columns. It
 *       never sees a sigma.
 *   <li>One of the weighted rows, on those columns, gives some solution.
 *   <li>If there are many solutions, the shortest is the one in the span of the independent rows
 *       {@code R} that gives them the same values. That is the transpose of a least-squares problem
 *       in {@code Rᵀ}, in which the unknowns' units play the part of the weights.
 * </ol>
 */
public final class PseudoInverse {
  /** An error that is not worth a second trial. */
  private static final double GOOD_ERROR = 1e-12;

  /** Far below what a lost rank would show in a trial. */
  private static final double MAX_REUSED_ERROR = 1e-10;

  private final SparseMatrix matrix;
  private final Equilibration scales;
  private final int rank;
  private final BitSet undetermined;
  private final PetersWilkinson weighted;
  private final @Nullable RowSpace rowSpace;
  private final Refinement solver;
  private final Lazy<Double> error = new Lazy<>(this::measureError);
  private final Lazy<BitSet> critical;
  private final Lazy<SparseMatrix> byUnknown = new Lazy<>(this::byUnknown);

  private record RowSpace(SparseMatrix rows, PetersWilkinson transposed) {}

  /** Factorises the rows. */
  public PseudoInverse(WeightedRows rows) {
    this(rows, rows.matrix());
  }

  /**
   * Factorises rows into which weights have been mixed, so that they cannot show their rank.
   *
   * @param span rows without weights that span the same space; {@link #isCritical} speaks of these
   */
  @SuppressWarnings("ReferenceEquality")
  PseudoInverse(WeightedRows rows, SparseMatrix span) {
    matrix = rows.matrix();
    scales = Equilibration.of(matrix);
    Lazy<PetersWilkinson> onAllColumns =
        new Lazy<>(() -> new PetersWilkinson(rows, scales)).startFor(matrix);
    Equilibration spanScales = span == matrix ? scales : Equilibration.of(span);
    SparseLu basis = Elimination.of(span, spanScales.rows(), spanScales.columns());
    rank = basis.rank();
    BitSet criticalRows = basis.criticalRows(spanScales.rows());
    critical = new Lazy<>(() -> criticalRows);

    undetermined = new BitSet();
    undetermined.set(0, matrix.width());
    Arrays.stream(basis.pivotColumns()).forEach(undetermined::clear);
    SparseMatrix independent = matrix.map((r, j, value) -> undetermined.get(j) ? 0 : value);
    boolean unique = independent.entries() == matrix.entries();
    weighted =
        unique
            ? onAllColumns.get()
            : new PetersWilkinson(new WeightedRows(independent, rows.sigmas()), scales);
    rowSpace = unique ? null : rowSpace(span, spanScales, basis.pivotRows());
    if (rowSpace != null) {
      // An unknown is determined if its column cannot be made from the others.
      undetermined.set(0, matrix.width());
      undetermined.andNot(rowSpace.transposed.lu().criticalRows(spanScales.columns()));
    }
    solver = new Refinement(matrix, this::roughly, scales);
  }

  private PseudoInverse(PseudoInverse whole, BitSet leftOut, PetersWilkinson weighted) {
    matrix = whole.matrix.without(leftOut);
    scales = whole.scales;
    rank = whole.rank;
    undetermined = whole.undetermined;
    rowSpace = whole.rowSpace;
    this.weighted = weighted;
    critical = new Lazy<>(() -> criticalWithout(leftOut)).startFor(matrix);
    solver = new Refinement(matrix, this::roughly, scales);
  }

  /**
   * The inverse without some rows, from this one's eliminations and at a third of the cost. It is
   * null unless the rank clearly stays and the accuracy is as good.
   */
  @Nullable PseudoInverse without(BitSet leftOut) {
    PetersWilkinson fewer = weighted.without(leftOut);
    PseudoInverse inverse = fewer == null ? null : new PseudoInverse(this, leftOut, fewer);
    return inverse != null && inverse.error() < Math.min(MAX_REUSED_ERROR, 100 * error())
        ? inverse
        : null;
  }

  public int rank() {
    return rank;
  }

  /** {@code K b}. */
  public double[] times(double[] b) {
    return solver.solve(b);
  }

  /** The product {@code c → Kᵀ c}. */
  public UnaryOperator<double[]> transposed() {
    return new Refinement(
            byUnknown.get(),
            this::roughlyTransposed,
            new Equilibration(scales.columns(), scales.rows()))
        ::solve;
  }

  /** The relative error that rounding causes in a solution, as a trial showed it. */
  public double error() {
    return error.get();
  }

  /** The unknowns that some change invisible to the rows would move. */
  public BitSet undetermined() {
    return (BitSet) undetermined.clone();
  }

  /** Whether the rank would be lower without a row. */
  boolean isCritical(int row) {
    return critical.get().get(row);
  }

  /** Every row's leverage, when it is needed. They and the error may be ready by then. */
  Lazy<double[]> leverages() {
    error.startFor(matrix);
    return new Lazy<>(weighted::leverages).startFor(matrix);
  }

  /** Whether some exact row follows from the others, so that their readings can contradict. */
  public boolean exactRowsRepeat() {
    return weighted.exactRowsRepeat();
  }

  /** Each unknown's natural size, relative to the others. Do not change it. */
  public double[] scales() {
    return scales.columns();
  }

  PetersWilkinson weighted() {
    return weighted;
  }

  /** Whether no other row present has one of a row's unknowns. Most critical rows are so. */
  boolean isAloneOnAnUnknown(int row, BitSet missing) {
    return Arrays.stream(matrix.get(row).columns())
        .mapToObj(j -> Arrays.stream(byUnknown.get().get(j).columns()))
        .anyMatch(rows -> rows.allMatch(r -> r == row || missing.get(r)));
  }

  /** The critical rows once some are missing. */
  BitSet criticalWithout(BitSet missing) {
    return Elimination.of(matrix.without(missing), scales.rows(), scales.columns())
        .criticalRows(scales.rows());
  }

  private static RowSpace rowSpace(
      SparseMatrix matrix, Equilibration scales, int[] independentRows) {
    SparseMatrix rows =
        new SparseMatrix(
            Arrays.stream(independentRows).mapToObj(matrix::get).toList(), matrix.width());
    double[] rowScales =
        Arrays.stream(independentRows).mapToDouble(r -> scales.rows()[r]).toArray();
    return new RowSpace(
        rows,
        new PetersWilkinson(
            WeightedRows.equal(rows.transposed()), new Equilibration(scales.columns(), rowScales)));
  }

  private SparseMatrix byUnknown() {
    return matrix.transposed();
  }

  private double[] roughly(double[] b) {
    double[] x = weighted.times(b);
    return rowSpace == null ? x : rowSpace.transposed.transposedTimes(rowSpace.rows.times(x));
  }

  private double[] roughlyTransposed(double[] c) {
    return weighted.transposedTimes(
        rowSpace == null ? c : rowSpace.rows.transposedTimes(rowSpace.transposed.times(c)));
  }

  private double measureError() {
    if (weighted.lu().rank() < rank
        || (rowSpace != null && rowSpace.transposed.lu().rank() < rank)) {
      return 1;
    }
    Random random = new Random(1);
    double found = trial(scales(), random);
    found = found < GOOD_ERROR ? found : Math.min(found, trial(betterSizes(random), random));
    return found < 1 ? Math.max(found, Math.ulp(1.0)) : 1;
  }

  /** Recovers a known solution as agents do: as the sum of what parts of the readings give. */
  private double trial(double[] sizes, Random random) {
    double[] x = Arrays.stream(sizes).map(size -> size * random.nextGaussian()).toArray();
    double[] known = rank == x.length ? x : times(matrix.times(x));
    double[] rest = matrix.times(known);
    double[] part = Arrays.stream(rest).map(b -> b * random.nextDouble()).toArray();
    Vectors.add(rest, -1, part);
    double[] difference = times(part);
    Vectors.add(difference, 1, times(rest));
    Vectors.add(difference, -1, known);
    return Vectors.largest(difference, sizes) / Vectors.largest(x, sizes);
  }

  /**
   * Sizes for the unknowns of a trial. Poor ones would pass for an ill condition, so each is raised
   * to what the others' terms can do to it. That leads towards the scaling with the least
   * condition.
   */
  private double[] betterSizes(Random random) {
    double[] sizes = scales().clone();
    for (int round = 0; round < 2; round++) {
      double[] reach =
          roughly(
              matrix.list().stream()
                  .mapToDouble(row -> row.absoluteDot(sizes) * random.nextGaussian())
                  .toArray());
      Arrays.setAll(sizes, j -> Math.max(sizes[j], Math.abs(reach[j])));
    }
    return sizes;
  }
}
