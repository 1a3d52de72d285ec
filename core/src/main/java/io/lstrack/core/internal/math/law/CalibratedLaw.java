package io.lstrack.core.internal.math.law;

import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * DT-SD-LS on rows rescaled by the pseudo-inverse {@code K}. Of {@code p} agents, each has {@code u
 * = p K_i b_i}. The mean of those is the solution, and a {@link Consensus} finds it.
 *
 * <p>Steps are independent, so an attempt runs several side by side. Which {@code K} a step needs
 * depends on the rows that all agents lack, which is known only after some cycles. Agents guess
 * that it is the last step's, and begin the cycles again if that was wrong. So a guess costs time,
 * but changes no bit.
 */
public final class CalibratedLaw implements ExactLaw {
  private final CalibratedSettings settings;
  private final Fits fits;

  /** The rows that the last step's {@code K} was made without. */
  private final int[] guess;

  public CalibratedLaw(CalibratedSettings settings, Fits fits) {
    this(settings, fits, fits.firstGuess());
  }

  private CalibratedLaw(CalibratedSettings settings, Fits fits, int[] guess) {
    this.settings = settings;
    this.fits = fits;
    this.guess = guess;
  }

  @Override
  public int maxSteps() {
    return settings.maxSteps();
  }

  @Override
  public Solve begin(List<double[]> values) {
    // An agent's own gaps can already show that the cycles will begin again.
    List<double[]> shares =
        values.stream()
            .map(b -> fits.mayHave(guess, b) ? share(guess, b) : new double[settings.unknowns()])
            .toList();
    return new Cycles(values, guess, new Consensus(settings, shares));
  }

  @Override
  public Optional<ExactLaw> exact() {
    return Optional.of(this);
  }

  @Override
  public double[] termOfSolution(double[] values, int[] lacking) {
    return share(fits.basisOf(lacking), values);
  }

  @Override
  public double[] termOfTotal(double[] own) {
    double[] term = own.clone();
    Vectors.scale(term, settings.agents());
    return term;
  }

  /** What is left out of one step says nothing about the next, so the guess stays. */
  @Override
  public Solve sum(List<double[]> terms) {
    int[] next = fits.stillKnows(guess) ? guess : fits.firstGuess();
    return new Cycles(List.of(), next, new Consensus(settings, terms));
  }

  private double[] share(int[] basis, double[] values) {
    double[] b = new double[values.length];
    for (int r = 0; r < b.length; r++) {
      b[r] = Double.isNaN(values[r]) ? 0 : settings.agents() * values[r];
    }
    return fits.share(basis, b);
  }

  /** The disagreement is the first cycle's, shrunk. Measuring it would cost one more exchange. */
  @Override
  public Result result(Sum sum, int[] lacking) {
    ConsensusGains gains = settings.consensus();
    double[] x = sum.x().clone();
    Solution solution = fits.solve(lacking, x, gains, sum.magnitudes().clone());
    return new Result(x, sum.disagreement() * gains.shrink(), solution);
  }

  @Override
  public boolean exactRowsMayRepeat() {
    return fits.exactRowsMayRepeat();
  }

  @Override
  public @Nullable FactorFits factors() {
    return fits instanceof FactorFits factors ? factors : null;
  }

  @Override
  public void save(ByteWriter out) {
    fits.save(out.putInts(guess));
  }

  @Override
  public AgentLaw load(ByteReader in) {
    int[] saved = in.getInts();
    fits.load(in);
    return new CalibratedLaw(settings, fits, saved);
  }

  @Override
  public Solve loadSolve(ByteReader in) {
    return new Cycles(in.getList(in::getDoubles), in.getInts(), Consensus.read(settings, in));
  }

  /** The cycles of an attempt's steps. */
  private final class Cycles implements Solve {
    private final Consensus consensus;

    /** By step, as long as its gaps may turn out to be others than were guessed. */
    private List<double[]> values;

    private int[] nextGuess;

    Cycles(List<double[]> values, int[] nextGuess, Consensus consensus) {
      this.values = values;
      this.nextGuess = nextGuess;
      this.consensus = consensus;
    }

    @Override
    public boolean isDone() {
      return consensus.isDone();
    }

    @Override
    public double[] outgoing() {
      return consensus.estimates();
    }

    @Override
    public int entriesPerStep() {
      return settings.unknowns();
    }

    @Override
    public void advance(List<double[]> theirs) {
      consensus.advance(theirs);
    }

    @Override
    public void keep(int steps) {
      if (steps < values.size()) {
        values = values.subList(0, steps);
        consensus.keep(steps);
      }
    }

    @Override
    public void adaptTo(List<int[]> lacking) {
      boolean wrong = false;
      for (int step = 0; step < lacking.size(); step++) {
        nextGuess = fits.basisOf(lacking.get(step));
        if (!Arrays.equals(nextGuess, guess)) {
          consensus.replace(step, share(nextGuess, values.get(step)));
          wrong = true;
        }
      }
      if (wrong) {
        consensus.restart();
      }
    }

    @Override
    public Sum sum(int step) {
      return consensus.sum(step);
    }

    @Override
    public AgentLaw finish() {
      return new CalibratedLaw(settings, fits, nextGuess);
    }

    @Override
    public void save(ByteWriter out) {
      consensus.write(out.putList(values, out::putDoubles).putInts(nextGuess));
    }
  }
}
