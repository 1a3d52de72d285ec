package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.Adjacency;
import io.lstrack.core.internal.math.algebra.Fit;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.law.AgentLaw;
import io.lstrack.core.internal.math.law.ConsensusGains;
import io.lstrack.core.internal.math.law.ModelFits;
import io.lstrack.core.internal.math.law.Result;
import io.lstrack.core.internal.math.law.Solve;
import io.lstrack.core.internal.math.law.Sum;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The calibrated law of format 1. It runs one step at a time, carries {@code z} on under Chebyshev
 * gains, and keeps a factorisation for as long as it serves.
 */
final class Format1Law implements AgentLaw {
  /** What all agents of a process share. */
  static final class Settings {
    private final Tracker tracker;
    private final ConsensusGains consensus;
    private final Inverses inverses;

    /** Finds the gains, and factorises the model. */
    Settings(Tracker tracker) {
      double accuracy = ((Law.Calibrated) tracker.law()).accuracy();
      this.tracker = tracker;
      consensus =
          ConsensusGains.of(
              Adjacency.of(tracker.graph().agents(), tracker.graph()::neighbours),
              accuracy,
              accuracy);
      inverses = new Inverses(SparseMatrix.weighted(tracker.model()), consensus.shrink());
    }
  }

  private final Settings settings;
  private final ModelFits today;
  private final double[] sigmas;

  /** The running correction, which is carried on under Chebyshev gains. */
  private final double[] carried;

  /** The rows that the current {@code K} was made without. */
  private final BitSet leftOut;

  /** Starts from zero. Today's solver gives the diagnostics. */
  Format1Law(Settings settings, ModelFits today, double[] sigmas) {
    this(
        settings,
        today,
        sigmas,
        new double[settings.tracker.model().unknowns().size()],
        new BitSet());
  }

  private Format1Law(
      Settings settings, ModelFits today, double[] sigmas, double[] carried, BitSet leftOut) {
    this.settings = settings;
    this.today = today;
    this.sigmas = sigmas;
    this.carried = carried;
    this.leftOut = leftOut;
  }

  @Override
  public int maxSteps() {
    return 1;
  }

  @Override
  public Solve begin(List<double[]> values) {
    int agents = settings.tracker.graph().agents().size();
    double[] b = Vectors.quotient(values.get(0), sigmas);
    Arrays.setAll(b, r -> Double.isNaN(b[r]) ? 0 : agents * b[r]);
    int firstRow = today.shared().ownership().first(today.agent());
    double[] u = settings.inverses.fit(leftOut, leftOut).inverse().times(firstRow, b);
    return new Cycles(u, settings.consensus.exact() ? new double[u.length] : carried.clone(), 0, 0);
  }

  /** The law with another {@code K}, if the current one does not serve a step with these gaps. */
  Optional<AgentLaw> refactorisedFor(int[] lacking) {
    BitSet needed = fit(lacking).leftOut();
    return needed.equals(leftOut) ? Optional.empty() : Optional.of(with(carried, needed));
  }

  /**
   * This solver can lose rank beside heavy rows. The estimate then says that it may be all wrong.
   */
  @Override
  public Result result(Sum sum, int[] lacking) {
    CorrectedInverse old = fit(lacking);
    double[] corrected = sum.x().clone();
    old.correct(corrected);
    Fit fit = today.fit(lacking);
    double error = old.inverse().rank() == fit.basis().inverse().rank() ? 0 : 1;
    double[] magnitude = Arrays.stream(corrected).map(Math::abs).toArray();
    return new Result(
        corrected,
        sum.disagreement() * settings.consensus.shrink(),
        today.describe(fit, error, settings.consensus.rounding(), magnitude));
  }

  @Override
  public Optional<AgentLaw> restarted(boolean allReadingsZero) {
    return settings.consensus.exact()
        ? Optional.empty()
        : Optional.of(with(new double[carried.length], leftOut));
  }

  @Override
  public void save(ByteWriter out) {
    out.putDoubles(carried).putBytes(leftOut.toByteArray());
  }

  @Override
  public AgentLaw load(ByteReader in) {
    return with(in.getDoubles(), BitSet.valueOf(in.getBytes()));
  }

  @Override
  public Solve loadSolve(ByteReader in) {
    return new Cycles(in.getDoubles(), in.getDoubles(), in.getInt(), in.getDouble());
  }

  private CorrectedInverse fit(int[] lacking) {
    return settings.inverses.fit(leftOut, today.shared().ownership().rows(lacking));
  }

  private Format1Law with(double[] z, BitSet without) {
    return new Format1Law(settings, today, sigmas, z, without);
  }

  private final class Cycles implements Solve {
    private final double[] u;
    private final double[] z;
    private int cycle;
    private double firstDisagreement;

    Cycles(double[] u, double[] z, int cycle, double firstDisagreement) {
      this.u = u;
      this.z = z;
      this.cycle = cycle;
      this.firstDisagreement = firstDisagreement;
    }

    @Override
    public boolean isDone() {
      return cycle == settings.consensus.gains().length;
    }

    @Override
    public double[] outgoing() {
      return IntStream.range(0, u.length).mapToDouble(k -> u[k] - z[k]).toArray();
    }

    @Override
    public int entriesPerStep() {
      return u.length;
    }

    @Override
    public void advance(List<double[]> theirs) {
      double[] d = new double[u.length];
      Vectors.sumDifferences(outgoing(), 0, d.length, theirs, d);
      firstDisagreement = cycle == 0 ? Vectors.norm(d) : firstDisagreement;
      Vectors.add(z, settings.consensus.gains()[cycle++], d);
    }

    @Override
    public Sum sum(int step) {
      return new Sum(outgoing(), new double[0], firstDisagreement);
    }

    @Override
    public AgentLaw finish() {
      return with(z, leftOut);
    }

    @Override
    public void save(ByteWriter out) {
      out.putDoubles(u).putDoubles(z).putInt(cycle).putDouble(firstDisagreement);
    }
  }
}
