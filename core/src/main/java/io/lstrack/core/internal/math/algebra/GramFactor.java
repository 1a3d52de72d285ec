package io.lstrack.core.internal.math.algebra;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * {@code AᵀWA = Uᵀ D U}, where {@code U} has as many rows as {@code A} has rank, each with a pivot
 * of 1. So {@code U}, with the weights {@code D}, can stand in for {@code A} in least squares.
 *
 * <p>{@code AᵀWA} has the square of the condition and of the spread of the weights. It is therefore
 * kept in as many digits as that takes, and only {@code U} is rounded to doubles.
 */
final class GramFactor {
  private static final int SPARE_DIGITS = 60;

  /** How much of its first diagonal a pivot must have left, next to the column with the most. */
  private static final double THRESHOLD = 0.01;

  private final SparseMatrix rows;
  private final MathContext precision;
  private final BigDecimal[] weights;
  private final List<Step> steps = new ArrayList<>();

  /** A row of {@code U}, and its weight. */
  private record Step(int column, BigDecimal weight, NavigableMap<Integer, BigDecimal> row) {}

  /**
   * Factorises rows whose sigmas are positive.
   *
   * @param pivots as many independent columns as there are
   */
  GramFactor(WeightedRows given, int[] pivots) {
    rows = given.matrix();
    precision = new MathContext(SPARE_DIGITS + 2 * decades(given));
    weights =
        Arrays.stream(given.sigmas())
            .mapToObj(sigma -> BigDecimal.ONE.divide(exact(sigma).pow(2, precision), precision))
            .toArray(BigDecimal[]::new);
    NavigableMap<Integer, NavigableMap<Integer, BigDecimal>> gram = new TreeMap<>();
    Arrays.stream(pivots).forEach(column -> gram.put(column, new TreeMap<>()));
    for (int r = 0; r < rows.height(); r++) {
      NavigableMap<Integer, BigDecimal> row = new TreeMap<>();
      for (int k = 0; k < rows.get(r).size(); k++) {
        row.put(rows.get(r).columns()[k], exact(rows.get(r).values()[k]));
      }
      addSquare(gram, weights[r], row);
    }
    Map<Integer, BigDecimal> firstDiagonal = new HashMap<>();
    gram.forEach((column, row) -> firstDiagonal.put(column, row.get(column)));
    while (!gram.isEmpty()) {
      eliminate(gram, choosePivot(gram, firstDiagonal));
    }
  }

  /** {@code U}, with the sigmas that give it the weights {@code D}. */
  WeightedRows standIn() {
    List<SparseRow> upper = new ArrayList<>();
    for (Step step : steps) {
      SparseRow.Builder row = new SparseRow.Builder();
      step.row.forEach((column, value) -> row.add(column, value.doubleValue()));
      upper.add(row.build());
    }
    return new WeightedRows(
        new SparseMatrix(upper, rows.width()).map((r, j, value) -> value),
        steps.stream()
            .mapToDouble(step -> 1 / step.weight.sqrt(MathContext.DECIMAL128).doubleValue())
            .toArray());
  }

  /** What the rows of {@code U} read when those of {@code A} read {@code b}. */
  double[] readings(double[] b) {
    return forward(b).stream().mapToDouble(BigDecimal::doubleValue).toArray();
  }

  /** The least-squares solution that is zero outside some independent columns, in those. */
  double[] solution(double[] b, int[] pivots) {
    List<BigDecimal> readings = forward(b);
    Map<Integer, BigDecimal> x = new HashMap<>();
    for (int k = steps.size() - 1; k >= 0; k--) {
      BigDecimal sum = readings.get(k);
      for (Map.Entry<Integer, BigDecimal> entry : steps.get(k).row.entrySet()) {
        BigDecimal known = x.getOrDefault(entry.getKey(), BigDecimal.ZERO);
        sum = sum.subtract(entry.getValue().multiply(known, precision), precision);
      }
      x.put(steps.get(k).column, sum);
    }
    return Arrays.stream(pivots).mapToDouble(j -> requireNonNull(x.get(j)).doubleValue()).toArray();
  }

  /** Solves {@code Uᵀ D c = AᵀW b}. */
  private List<BigDecimal> forward(double[] b) {
    Map<Integer, BigDecimal> sums = new HashMap<>();
    for (int r = 0; r < b.length; r++) {
      BigDecimal weighted = weights[r].multiply(exact(b[r]), precision);
      for (int k = 0; k < rows.get(r).size() && b[r] != 0; k++) {
        add(sums, rows.get(r).columns()[k], weighted, exact(rows.get(r).values()[k]));
      }
    }
    List<BigDecimal> readings = new ArrayList<>();
    for (Step step : steps) {
      BigDecimal sum = sums.getOrDefault(step.column, BigDecimal.ZERO);
      readings.add(sum.divide(step.weight, precision));
      if (sum.signum() != 0) {
        step.row.forEach((column, value) -> add(sums, column, sum.negate(), value));
      }
    }
    return readings;
  }

  /** Of the columns that keep the entries of {@code U} small, the sparsest. */
  private static int choosePivot(
      NavigableMap<Integer, NavigableMap<Integer, BigDecimal>> gram,
      Map<Integer, BigDecimal> firstDiagonal) {
    Map<Integer, Double> left = new HashMap<>();
    gram.forEach((j, row) -> left.put(j, log(row.get(j)) - log(firstDiagonal.get(j))));
    double least = Collections.max(left.values()) + StrictMath.log10(THRESHOLD);
    return gram.entrySet().stream()
        .filter(it -> requireNonNull(left.get(it.getKey())) >= least)
        .min(Comparator.comparingInt(it -> it.getValue().size()))
        .orElseThrow()
        .getKey();
  }

  private void eliminate(
      NavigableMap<Integer, NavigableMap<Integer, BigDecimal>> gram, int column) {
    NavigableMap<Integer, BigDecimal> row = requireNonNull(gram.remove(column));
    BigDecimal weight = requireNonNull(row.remove(column));
    row.replaceAll((j, value) -> value.divide(weight, precision));
    addSquare(gram, weight.negate(), row);
    for (int j : row.keySet()) {
      gram.getOrDefault(j, new TreeMap<>()).remove(column);
    }
    row.put(column, BigDecimal.ONE);
    steps.add(new Step(column, weight, row));
  }

  /** Adds a multiple of {@code aᵀa}, in the rows that are still to give a pivot. */
  private void addSquare(
      Map<Integer, NavigableMap<Integer, BigDecimal>> gram,
      BigDecimal factor,
      NavigableMap<Integer, BigDecimal> a) {
    a.forEach(
        (i, first) -> {
          NavigableMap<Integer, BigDecimal> row = gram.get(i);
          if (row != null) {
            BigDecimal scaled = factor.multiply(first, precision);
            a.forEach((j, second) -> add(row, j, scaled, second));
          }
        });
  }

  /** A sum that cancels to the last few digits is zero in exact arithmetic. */
  private void add(Map<Integer, BigDecimal> sums, int place, BigDecimal factor, BigDecimal value) {
    sums.merge(
        place,
        factor.multiply(value, precision),
        (sum, term) -> {
          BigDecimal total = sum.add(term, precision);
          return log(total) < log(term) - precision.getPrecision() + 10 ? null : total;
        });
  }

  private BigDecimal exact(double value) {
    return new BigDecimal(value, precision);
  }

  /** The decimal exponent. */
  private static double log(@Nullable BigDecimal value) {
    return value == null || value.signum() == 0
        ? Double.NEGATIVE_INFINITY
        : value.precision() - value.scale();
  }

  /** How far the weighted coefficients lie apart. */
  private static int decades(WeightedRows rows) {
    DoubleSummaryStatistics logs =
        IntStream.range(0, rows.sigmas().length)
            .boxed()
            .flatMapToDouble(
                r ->
                    Arrays.stream(rows.matrix().get(r).values())
                        .map(
                            a ->
                                StrictMath.log10(Math.abs(a)) - StrictMath.log10(rows.sigmas()[r])))
            .summaryStatistics();
    return logs.getCount() == 0 ? 0 : (int) Math.ceil(logs.getMax() - logs.getMin());
  }
}
