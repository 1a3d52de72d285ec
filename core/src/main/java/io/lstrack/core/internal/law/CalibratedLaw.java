package io.lstrack.core.internal.law;

import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.algebra.Vectors;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;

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

  // By step of the attempt.
  private List<double[]> readings = List.of();
  private double[] firstDisagreements = {};

  // One step after the other.
  private double[] u = {};
  private double[] z = {};
  private double[] x = {};

  /** The largest differences so far. They bound the rounding. */
  private double[] magnitudes = {};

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
    this.readings = readings;
    u = new double[readings.size() * n];
    for (int step = 0; step < readings.size(); step++) {
      // An agent's own gaps can already show that the cycles will begin again.
      if (fits.mayHave(guess, readings.get(step))) {
        share(step, guess);
      }
    }
    wastedCycles = 0;
    restart();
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
    if (steps < readings.size()) {
      readings = readings.subList(0, steps);
      u = Arrays.copyOf(u, steps * n);
      z = Arrays.copyOf(z, steps * n);
      x = Arrays.copyOf(x, steps * n);
      magnitudes = Arrays.copyOf(magnitudes, steps * n);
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
    double[] estimate = ofStep(x, step);
    double shrink = settings.consensus().shrink();
    Solution solution = fits.solve(lacking, estimate, shrink, ofStep(magnitudes, step));
    return new Result(estimate, firstDisagreements[step] * shrink, solution);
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
    out.putDoubles(u).putDoubles(z);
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
    x = new double[u.length];
    updateEstimates();
  }
}
