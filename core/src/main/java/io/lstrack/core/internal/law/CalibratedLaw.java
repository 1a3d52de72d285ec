package io.lstrack.core.internal.law;

import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.algebra.Vectors;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * DT-SD-LS on rows rescaled by the pseudo-inverse {@code K}. Of {@code p} agents, each has {@code u
 * = p K_i b_i}, and the mean of those is the solution. The cycles {@code c} of a step find it, with
 * {@code d} the sum of the differences between the agent's estimate {@code x} and its neighbours',
 * and {@code z} the running correction, zero at first:
 *
 * <pre>
 * x  = u − z
 * z += γ_c d
 * </pre>
 *
 * <p>Steps are independent, so an attempt runs several side by side. Which {@code K} a step needs
 * depends on the rows that all agents lack, which is known only after some cycles. Agents guess
 * that it is the last step's, and begin the cycles again if that was wrong. So a guess costs time,
 * but changes no bit.
 */
public final class CalibratedLaw implements AgentLaw {
  private final CalibratedSettings settings;
  private final Fits fits;
  private final int n;

  /** What the last step's {@code K} was made without. */
  private int[] guess;

  private int cycle;
  private int wastedCycles;

  /** The attempt's steps that the cycles are working on: all, unless some are solved again. */
  private int[] open = {};

  /** What the others have come to. */
  private final NavigableMap<Integer, Sum> settled = new TreeMap<>();

  // By open step.
  private List<double[]> readings = List.of();
  private double[] firstDisagreements = {};

  // One step after the other.
  private double[] u = {};
  private double[] z = {};
  private double[] x = {};

  /** The largest differences so far. They bound the rounding. */
  private double[] magnitudes = {};

  private record Sum(double[] x, double[] magnitudes, double firstDisagreement) {}

  public CalibratedLaw(CalibratedSettings settings, Fits fits) {
    this.settings = settings;
    this.fits = fits;
    guess = fits.firstGuess();
    n = settings.unknowns();
  }

  @Override
  public int maxSteps() {
    return settings.maxSteps();
  }

  @Override
  public void observe(List<double[]> readings, double[] sigmas) {
    open(IntStream.range(0, readings.size()).toArray(), readings);
    for (int step = 0; step < readings.size(); step++) {
      // An agent's own gaps can already show that the cycles will begin again.
      if (fits.mayHave(guess, readings.get(step))) {
        share(step, guess);
      }
    }
    wastedCycles = 0;
    restart();
  }

  /**
   * Begins the cycles again for some steps, without more of their rows or with fewer missing.
   *
   * @param steps ascending; the two lists have an entry for each
   * @param exchangesDone by the attempt so far
   */
  public void solveAgain(
      int[] steps, List<double[]> readings, List<int[]> lacking, int exchangesDone) {
    Arrays.stream(open).forEach(step -> settled.put(step, sumOf(step)));
    Arrays.stream(steps).forEach(settled::remove);
    open(steps, readings);
    guess = fits.stillKnows(guess) ? guess : fits.firstGuess();
    for (int i = 0; i < steps.length; i++) {
      share(i, fits.basisOf(lacking.get(i)));
    }
    wastedCycles = exchangesDone;
    restart();
  }

  private void open(int[] steps, List<double[]> theirReadings) {
    open = steps;
    readings = theirReadings;
    u = new double[steps.length * n];
  }

  private void share(int step, int[] basis) {
    double[] b = readings.get(step).clone();
    for (int r = 0; r < b.length; r++) {
      b[r] = Double.isNaN(b[r]) ? 0 : settings.agents() * b[r];
    }
    System.arraycopy(fits.share(basis, b), 0, u, step * n, n);
  }

  @Override
  public void keep(int steps) {
    settled.tailMap(steps).clear();
    if (open.length > 0 && open[open.length - 1] >= steps) {
      open = Arrays.stream(open).filter(step -> step < steps).toArray();
      readings = readings.subList(0, open.length);
      u = Arrays.copyOf(u, open.length * n);
      z = Arrays.copyOf(z, u.length);
      x = Arrays.copyOf(x, u.length);
      magnitudes = Arrays.copyOf(magnitudes, u.length);
    }
  }

  @Override
  public void advance(double[] d) {
    for (int step = 0; cycle == 0 && step < readings.size(); step++) {
      firstDisagreements[step] = Vectors.norm(ofStep(d, step));
    }
    Vectors.raise(magnitudes, d);
    Vectors.add(z, settings.consensus().gains()[cycle++], d);
    updateEstimates();
  }

  private void updateEstimates() {
    for (int k = 0; k < x.length; k++) {
      x[k] = u[k] - z[k];
    }
  }

  private double[] ofStep(double[] all, int step) {
    return Arrays.copyOfRange(all, step * n, (step + 1) * n);
  }

  @Override
  public void adaptTo(List<int[]> lacking) {
    int[] guessed = guess;
    boolean wrong = false;
    for (int step = 0; step < lacking.size(); step++) {
      guess = fits.basisOf(lacking.get(step));
      if (!Arrays.equals(guess, guessed)) {
        share(step, guess);
        wrong = true;
      }
    }
    if (wrong) {
      wastedCycles = cycle;
      restart();
    }
  }

  /** The disagreement is the first cycle's, shrunk. Measuring it would cost one more exchange. */
  @Override
  public Result result(int step, int[] lacking, int peak, Instant time) {
    Sum sum = sumOf(step);
    double shrink = settings.consensus().shrink();
    Solution solution = fits.solve(lacking, sum.x, shrink, sum.magnitudes);
    return new Result(sum.x, sum.firstDisagreement * shrink, solution);
  }

  /** In arrays of its own. */
  private Sum sumOf(int step) {
    Sum sum = settled.get(step);
    int i = Arrays.binarySearch(open, step);
    return sum != null
        ? new Sum(sum.x.clone(), sum.magnitudes.clone(), sum.firstDisagreement)
        : new Sum(ofStep(x, i), ofStep(magnitudes, i), firstDisagreements[i]);
  }

  @Override
  public boolean needsAudit() {
    return fits.needsAudit();
  }

  @Override
  public void finish() {
    keep(0);
  }

  @Override
  public int exchanges() {
    return wastedCycles + settings.consensus().gains().length;
  }

  @Override
  public double[] x() {
    return x;
  }

  @Override
  public int firstSent() {
    return 0;
  }

  @Override
  public int openSteps() {
    return open.length;
  }

  @Override
  public int sentPerStep() {
    return n;
  }

  @Override
  public boolean carriesRounding(boolean allReadingsZero) {
    return false;
  }

  @Override
  public void restart() {
    cycle = 0;
    z = new double[u.length];
    x = u.clone();
    firstDisagreements = new double[readings.size()];
    magnitudes = new double[u.length];
  }

  @Override
  public void save(ByteWriter out) {
    out.putInts(guess).putInt(cycle).putInt(wastedCycles);
    out.putList(readings, out::putDoubles).putDoubles(firstDisagreements).putDoubles(magnitudes);
    out.putDoubles(u).putDoubles(z).putInts(open).putInt(settled.size());
    settled.forEach(
        (step, sum) ->
            out.putInt(step)
                .putDoubles(sum.x)
                .putDoubles(sum.magnitudes)
                .putDouble(sum.firstDisagreement));
  }

  @Override
  public void load(ByteReader in) {
    guess = in.getInts();
    cycle = in.getInt();
    wastedCycles = in.getInt();
    readings = in.getList(in::getDoubles);
    firstDisagreements = in.getDoubles();
    magnitudes = in.getDoubles();
    u = in.getDoubles();
    z = in.getDoubles();
    open = in.getInts();
    settled.clear();
    for (int left = in.getInt(); left > 0; left--) {
      settled.put(in.getInt(), new Sum(in.getDoubles(), in.getDoubles(), in.getDouble()));
    }
    x = new double[u.length];
    updateEstimates();
  }
}
