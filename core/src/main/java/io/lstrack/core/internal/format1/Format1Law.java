package io.lstrack.core.internal.format1;

import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.Adjacency;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.algebra.Fit;
import io.lstrack.core.internal.algebra.SparseMatrix;
import io.lstrack.core.internal.algebra.Vectors;
import io.lstrack.core.internal.law.AgentLaw;
import io.lstrack.core.internal.law.ConsensusGains;
import io.lstrack.core.internal.law.ModelFits;
import java.time.Instant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The calibrated law of format 1. It runs one step at a time, carries {@code z} on under Chebyshev
 * gains, and keeps a factorisation for as long as it serves.
 */
public final class Format1Law implements AgentLaw {
  /** What all agents of a process share. */
  public static final class Settings {
    private final Tracker tracker;
    private final ConsensusGains consensus;
    private final Inverses inverses;

    /** Finds the gains, and factorises the model. */
    public Settings(Tracker tracker) {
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
  private final int firstRow;
  private final double[] u;
  private final double[] z;
  private final double[] x;

  /** The rows that the current {@code K} was made without. */
  private BitSet leftOut = new BitSet();

  private int cycle;
  private double firstDisagreement;

  /** Starts from zero. Today's solver gives the diagnostics. */
  public Format1Law(Settings settings, ModelFits today) {
    this.settings = settings;
    this.today = today;
    firstRow = today.shared().ownership().first(today.agent());
    u = new double[settings.tracker.model().unknowns().size()];
    z = new double[u.length];
    x = new double[u.length];
  }

  @Override
  public void observe(List<double[]> readings, double[] sigmas) {
    int agents = settings.tracker.graph().agents().size();
    double[] b = Vectors.quotient(readings.get(0), sigmas);
    Arrays.setAll(b, r -> Double.isNaN(b[r]) ? 0 : agents * b[r]);
    double[] share = settings.inverses.fit(leftOut, leftOut).inverse().times(firstRow, b);
    System.arraycopy(share, 0, u, 0, u.length);
    if (settings.consensus.exact()) {
      restart();
    }
    cycle = 0;
    updateEstimate();
  }

  @Override
  public void advance(double[] d) {
    if (cycle == 0) {
      firstDisagreement = Vectors.norm(d);
    }
    Vectors.add(z, settings.consensus.gains()[cycle++], d);
    updateEstimate();
  }

  private BitSet rows(int[] lacking) {
    return today.shared().ownership().rows(lacking);
  }

  @Override
  public boolean needsAudit() {
    return today.needsAudit();
  }

  private void updateEstimate() {
    for (int k = 0; k < x.length; k++) {
      x[k] = u[k] - z[k];
    }
  }

  @Override
  public boolean canGoOnWithout(List<int[]> lacking) {
    return settings.inverses.fit(leftOut, rows(lacking.get(0))).leftOut().equals(leftOut);
  }

  @Override
  public void adaptTo(List<int[]> lacking) {
    leftOut = settings.inverses.fit(leftOut, rows(lacking.get(0))).leftOut();
  }

  /**
   * This solver can lose rank beside heavy rows. The estimate then says that it may be all wrong.
   */
  @Override
  public Result result(int step, int[] lacking, int peak, Instant time) {
    BitSet missingRows = rows(lacking);
    CorrectedInverse old = settings.inverses.fit(leftOut, missingRows);
    double[] corrected = x.clone();
    old.correct(corrected);
    Fit fit = today.fit(lacking);
    double error = old.inverse().rank() == fit.basis().inverse().rank() ? 0 : 1;
    double[] magnitude = Arrays.stream(corrected).map(Math::abs).toArray();
    return new Result(
        corrected,
        firstDisagreement * settings.consensus.shrink(),
        today.describe(fit, error, magnitude));
  }

  @Override
  public int exchanges() {
    return settings.consensus.gains().length;
  }

  @Override
  public int firstSent() {
    return 0;
  }

  @Override
  public int sentPerStep() {
    return x.length;
  }

  @Override
  public double[] x() {
    return x;
  }

  @Override
  public boolean carriesRounding(boolean allReadingsZero) {
    return !settings.consensus.exact();
  }

  @Override
  public void restart() {
    Arrays.fill(z, 0);
  }

  @Override
  public void save(ByteWriter out) {
    out.putDoubles(u).putDoubles(z).putBytes(leftOut.toByteArray());
    out.putInt(cycle).putDouble(firstDisagreement);
  }

  @Override
  public void load(ByteReader in) {
    in.getDoublesInto(u);
    in.getDoublesInto(z);
    leftOut = BitSet.valueOf(in.getBytes());
    cycle = in.getInt();
    firstDisagreement = in.getDouble();
    updateEstimate();
  }
}
