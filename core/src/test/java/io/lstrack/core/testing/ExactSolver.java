package io.lstrack.core.testing;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;

import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Weighted least squares in rational arithmetic, by the normal equations and with none of the
 * product's code. Numbers are integers over one common denominator, which is much faster than
 * fractions. A sigma of 0 is taken as 2⁻²⁰⁰, which no double can tell from the limit.
 */
public final class ExactSolver {
  private final int width;

  /** The rows times {@code 2^shift}. */
  private final BigInteger[][] a;

  private final int shift;

  /** The weights {@code 1/σ²} times {@code unit}. */
  private final BigInteger[] weights;

  private final BigInteger unit;
  private final int rank;

  /** The pseudo-inverse of {@code aᵀ weights a}, times {@code denominator}. */
  private final BigInteger[][] inverse;

  private final BigInteger denominator;

  /** Takes at least one row that is not zero. Sigmas with few bits are quicker. */
  public ExactSolver(double[][] rows, double[] sigmas) {
    width = rows[0].length;
    shift = shiftFor(Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray());
    a = Arrays.stream(rows).map(row -> integers(row, shift)).toArray(BigInteger[][]::new);
    double[] positive = Arrays.stream(sigmas).map(s -> s == 0 ? 0x1p-200 : s).toArray();
    int sigmaShift = shiftFor(positive);
    List<BigInteger> variances =
        Stream.of(integers(positive, sigmaShift)).map(s -> s.pow(2)).toList();
    BigInteger common =
        variances.stream()
            .reduce(ONE.shiftLeft(2 * sigmaShift), (x, y) -> x.multiply(y).divide(x.gcd(y)));
    weights = variances.stream().map(common::divide).toArray(BigInteger[]::new);
    unit = common.shiftRight(2 * sigmaShift);

    // The shortest solution is a combination of independent rows: x = Bᵀ t.
    BigInteger[][] basis = independent(List.of(a)).toArray(BigInteger[][]::new);
    rank = basis.length;
    BigInteger[][] reduced = table(rank, a.length, (k, r) -> dot(basis[k], a[r]));
    BigInteger[][] system =
        table(
            rank,
            rank + width,
            (k, j) -> j < rank ? dot(reduced[k], weighted(reduced[j])) : basis[k][j - rank]);
    denominator = gaussJordan(system);
    inverse = table(width, width, (i, j) -> dot(column(basis, i), column(system, rank + j)));
  }

  /** The solution over the rows of a model that have a value. */
  public static double[] solution(Model model, Map<String, Double> values) {
    List<Sensor> rows =
        model.sensors().stream().filter(it -> values.get(it.name()) != null).toList();
    return of(model, rows)
        .solution(rows.stream().mapToDouble(it -> values.get(it.name())).toArray());
  }

  /** For some of a model's rows. */
  public static ExactSolver of(Model model, List<Sensor> rows) {
    return new ExactSolver(
        rows.stream().map(row -> coefficients(model, row)).toArray(double[][]::new),
        rows.stream().mapToDouble(Sensor::sigma).toArray());
  }

  /** A row with its zeros, and without its weight. */
  public static double[] coefficients(Model model, Sensor row) {
    return model.unknowns().stream()
        .mapToDouble(unknown -> row.coefficients().getOrDefault(unknown, 0.0))
        .toArray();
  }

  public int rank() {
    return rank;
  }

  public double[] solution(double[] b) {
    int bShift = shiftFor(b);
    return Stream.of(numerators(integers(b, bShift)))
        .mapToDouble(x -> ratio(x.shiftLeft(shift), denominator.shiftLeft(bShift)))
        .toArray();
  }

  /** {@code b − A x} in one row. */
  public double residual(double[] b, int row) {
    int bShift = shiftFor(b);
    BigInteger[] readings = integers(b, bShift);
    return ratio(
        readings[row].multiply(denominator).subtract(dot(a[row], numerators(readings))),
        denominator.shiftLeft(bShift));
  }

  /** One less the row's leverage. */
  public double redundancy(int row) {
    BigInteger leverage = dot(a[row], times(inverse, a[row])).multiply(weights[row]);
    return ratio(denominator.subtract(leverage), denominator);
  }

  public double standardError(int unknown) {
    return Math.sqrt(
        ratio(inverse[unknown][unknown].multiply(unit).shiftLeft(2 * shift), denominator));
  }

  /** Whether the rank is lower without the row. */
  public boolean isCritical(int row) {
    List<BigInteger[]> others = new ArrayList<>(List.of(a));
    others.remove(row);
    return independent(others).size() < rank;
  }

  /** Whether measuring the unknown itself would add nothing to the rank. */
  public boolean isDetermined(int unknown) {
    List<BigInteger[]> more = new ArrayList<>(List.of(a));
    more.add(table(1, width, (i, j) -> j == unknown ? ONE : ZERO)[0]);
    return independent(more).size() == rank;
  }

  private BigInteger[] numerators(BigInteger[] b) {
    return times(inverse, times(table(width, a.length, (j, r) -> a[r][j]), weighted(b)));
  }

  private BigInteger[] weighted(BigInteger[] byRow) {
    return table(1, a.length, (i, r) -> byRow[r].multiply(weights[r]))[0];
  }

  /** Bareiss's elimination. It leaves the solutions times the determinant, which it returns. */
  private static BigInteger gaussJordan(BigInteger[][] system) {
    BigInteger previous = ONE;
    for (int k = 0; k < system.length; k++) {
      for (int i = 0; i < system.length; i++) {
        system[i] = i == k ? system[i] : cleared(system[i], system[k], k, previous);
      }
      previous = system[k][k];
    }
    return previous;
  }

  private static List<BigInteger[]> independent(List<BigInteger[]> rows) {
    List<BigInteger[]> echelon = new ArrayList<>();
    List<BigInteger[]> kept = new ArrayList<>();
    for (BigInteger[] given : rows) {
      BigInteger[] row = given;
      for (BigInteger[] earlier : echelon) {
        row = cleared(row, earlier, leading(earlier), ONE);
      }
      if (leading(row) >= 0) {
        echelon.add(row);
        kept.add(given);
      }
    }
    return kept;
  }

  private static BigInteger[] cleared(
      BigInteger[] row, BigInteger[] pivot, int k, BigInteger divisor) {
    return table(
        1,
        row.length,
        (i, j) -> row[j].multiply(pivot[k]).subtract(pivot[j].multiply(row[k])).divide(divisor))[0];
  }

  private static int leading(BigInteger[] row) {
    return IntStream.range(0, row.length).filter(j -> row[j].signum() != 0).findFirst().orElse(-1);
  }

  private static BigInteger[][] table(
      int rows, int columns, BiFunction<Integer, Integer, BigInteger> entry) {
    BigInteger[][] table = new BigInteger[rows][columns];
    IntStream.range(0, rows).forEach(i -> Arrays.setAll(table[i], j -> entry.apply(i, j)));
    return table;
  }

  private static BigInteger[] column(BigInteger[][] matrix, int j) {
    return Stream.of(matrix).map(row -> row[j]).toArray(BigInteger[]::new);
  }

  private static BigInteger[] times(BigInteger[][] matrix, BigInteger[] x) {
    return Stream.of(matrix).map(row -> dot(row, x)).toArray(BigInteger[]::new);
  }

  private static BigInteger dot(BigInteger[] u, BigInteger[] v) {
    return IntStream.range(0, u.length)
        .mapToObj(k -> u[k].multiply(v[k]))
        .reduce(ZERO, BigInteger::add);
  }

  /** A power of two that makes all these whole. It equals the most decimals that any has. */
  private static int shiftFor(double[] values) {
    return Arrays.stream(values).mapToInt(v -> new BigDecimal(v).scale()).reduce(0, Math::max);
  }

  private static BigInteger[] integers(double[] values, int shift) {
    return Arrays.stream(values)
        .mapToObj(v -> new BigDecimal(Math.scalb(v, shift)).toBigIntegerExact())
        .toArray(BigInteger[]::new);
  }

  private static double ratio(BigInteger numerator, BigInteger denominator) {
    int gain = 100 + denominator.bitLength() - numerator.bitLength();
    return Math.scalb(numerator.shiftLeft(gain).divide(denominator).doubleValue(), -gain);
  }
}
