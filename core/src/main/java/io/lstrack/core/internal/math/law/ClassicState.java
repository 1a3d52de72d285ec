package io.lstrack.core.internal.math.law;

import io.lstrack.core.Shape;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One agent in the tracking variant of DT-SD-LS (Liu, Algorithm 3). In each round, for every
 * portion {@code j}, with {@code d = 0} unless {@code j} was sent:
 *
 * <pre>
 * Δx   = −α (A_jᵀ y_j + kP d_j + kI z_j)
 * y_j += A_j Δx − α Σ_l (y_j − y_l)      over j's neighbours l in the portion graph
 * x_j += Δx
 * z_j += α d_j
 * </pre>
 *
 * <p>The {@code y_j} always sum to the residual {@code A x − b}. A round allocates nothing. State
 * and portions are in the units of {@link ClassicScales}; results are in the model's.
 */
public final class ClassicState {
  private final ClassicSettings settings;
  private final Portions portions;
  private final Block[] blocks;
  private final int[][] portionNeighbours;

  private final double[] x;
  private final double[] z;
  private final double[][] y;
  private final boolean[] missing;
  private final double[] squaredDisagreements;
  private int slot;

  private final double[] dx;
  private final double[][] mixing;

  /** Starts from zero, with the agent's own weighted rows. */
  ClassicState(SparseMatrix rows, ClassicSettings settings) {
    this.settings = settings;
    portions = settings.portions();
    int q = portions.count();
    blocks = new Block[q];
    SparseMatrix scaled = settings.scales().scaled(rows);
    Arrays.setAll(blocks, j -> new Block(scaled, portions.start(j), portions.end(j)));
    Shape shape = settings.portionGraph();
    portionNeighbours = new int[shape == Shape.COMPLETE ? 0 : q][];
    Arrays.setAll(
        portionNeighbours, j -> IntStream.range(0, q).filter(l -> shape.links(j, l, q)).toArray());
    x = new double[rows.width()];
    z = new double[rows.width()];
    y = new double[q][rows.height()];
    missing = new boolean[rows.height()];
    squaredDisagreements = new double[q];
    dx = new double[rows.width()];
    mixing = new double[Math.max(1, portionNeighbours.length)][rows.height()];
  }

  private ClassicState(ClassicState other) {
    settings = other.settings;
    portions = other.portions;
    blocks = other.blocks;
    portionNeighbours = other.portionNeighbours;
    x = other.x.clone();
    z = other.z.clone();
    y = Arrays.stream(other.y).map(double[]::clone).toArray(double[][]::new);
    missing = other.missing.clone();
    squaredDisagreements = other.squaredDisagreements.clone();
    slot = other.slot;
    dx = other.dx;
    mixing = other.mixing;
  }

  /** The same state, to advance apart from this one. The two share their work arrays. */
  ClassicState copy() {
    return new ClassicState(this);
  }

  /**
   * Starts a step on weighted readings. It adds {@code (A x − b − Σ y_j) / q} to each {@code y_j}.
   * In exact arithmetic that is the paper's update, a {@code q}-th of the change in the readings.
   * In this form it also removes the rounding errors of earlier rounds.
   */
  void observe(double[] readings) {
    double[] fitted = new double[missing.length];
    double[] lacking = readings.clone();
    Vectors.scale(lacking, -1);
    for (int j = 0; j < y.length; j++) {
      Arrays.fill(fitted, 0);
      blocks[j].addProduct(x, fitted);
      for (int r = 0; r < missing.length; r++) {
        // A row that returns starts from its own part of the fitted value.
        y[j][r] = missing[r] ? fitted[r] : y[j][r];
        lacking[r] += fitted[r] - y[j][r];
      }
    }
    for (double[] share : y) {
      Vectors.add(share, 1.0 / y.length, lacking);
    }
    for (int r = 0; r < missing.length; r++) {
      missing[r] = Double.isNaN(readings[r]);
    }
    dropMissingRows();
  }

  /**
   * Runs a round.
   *
   * @param d {@code Σ (x_i − x_l)} over the neighbours {@code l}, valid in the entries sent
   */
  void advance(double[] d) {
    double alpha = settings.alpha();
    for (int k = 0; k < x.length; k++) {
      dx[k] = settings.ki() * z[k];
    }
    int sent = sentPortion();
    double squares = 0;
    for (int k = portions.start(sent); k < portions.end(sent); k++) {
      dx[k] += settings.kp() * d[k];
      z[k] += alpha * d[k];
      double difference = settings.scales().of(k) * d[k];
      squares += difference * difference;
    }
    squaredDisagreements[sent] = squares;
    for (int j = 0; j < y.length; j++) {
      blocks[j].addTransposedProduct(y[j], dx);
    }
    Vectors.scale(dx, -alpha);
    Vectors.add(x, 1, dx);
    mixResiduals(alpha);
    for (int j = 0; j < y.length; j++) {
      blocks[j].addProduct(dx, y[j]);
    }
    dropMissingRows();
    slot = (slot + 1) % settings.schedule().length;
  }

  private void mixResiduals(double alpha) {
    if (settings.portionGraph() == Shape.COMPLETE) {
      // Σ_l (y_j − y_l) = q y_j − Σ_l y_l, which takes q sums and not q².
      double[] total = mixing[0];
      Arrays.fill(total, 0);
      for (double[] share : y) {
        Vectors.add(total, 1, share);
      }
      for (double[] share : y) {
        for (int r = 0; r < share.length; r++) {
          share[r] -= alpha * (y.length * share[r] - total[r]);
        }
      }
      return;
    }
    for (int j = 0; j < y.length; j++) {
      Arrays.fill(mixing[j], 0);
      for (int l : portionNeighbours[j]) {
        Vectors.add(mixing[j], 1, y[j]);
        Vectors.add(mixing[j], -1, y[l]);
      }
    }
    for (int j = 0; j < y.length; j++) {
      Vectors.add(y[j], -alpha, mixing[j]);
    }
  }

  private void dropMissingRows() {
    for (int r = 0; r < missing.length; r++) {
      if (missing[r]) {
        for (double[] share : y) {
          share[r] = 0;
        }
      }
    }
  }

  /** Whether the estimate is finite, and no share of a residual is beyond a bound. */
  boolean isWithin(double bound) {
    return Double.isFinite(Vectors.norm(x))
        && Arrays.stream(y).allMatch(share -> Vectors.largest(share) <= bound);
  }

  /** The largest {@code ‖A_j‖²}. */
  double curvature() {
    return Arrays.stream(blocks).mapToDouble(Block::squaredNorm).max().orElse(0);
  }

  /** The first entry of {@link #x} that the next round sends. */
  int firstSent() {
    return portions.start(sentPortion());
  }

  /** How many entries are sent once so many more rounds have run. */
  int entriesSentAfter(int rounds) {
    int portion = settings.schedule()[(slot + rounds) % settings.schedule().length];
    return portions.end(portion) - portions.start(portion);
  }

  private int sentPortion() {
    return settings.schedule()[slot];
  }

  /** The estimate in scaled units. It is not a copy. */
  public double[] x() {
    return x;
  }

  /** Each portion counts as it was when last sent. */
  double disagreement() {
    double sum = 0;
    for (double squares : squaredDisagreements) {
      sum += squares;
    }
    return Math.sqrt(sum);
  }

  /** Forgets all earlier readings. */
  void restart() {
    for (double[] vector : state()) {
      Arrays.fill(vector, 0);
    }
  }

  /** Goes on from the law on earlier rows. Each row starts as one that has been missing. */
  void takeOver(ClassicState earlier) {
    System.arraycopy(earlier.x, 0, x, 0, x.length);
    System.arraycopy(earlier.z, 0, z, 0, z.length);
    System.arraycopy(earlier.squaredDisagreements, 0, squaredDisagreements, 0, y.length);
    slot = earlier.slot;
    Arrays.fill(missing, true);
  }

  /**
   * Prepares for other neighbours, and keeps the estimate. The law finds the solution only if the
   * agents' {@code z} sum to zero, and if all send the same portion.
   */
  void forgetNeighbours() {
    Arrays.fill(z, 0);
    Arrays.fill(squaredDisagreements, 0);
    slot = 0;
  }

  void save(ByteWriter out) {
    out.putInt(slot);
    for (boolean gap : missing) {
      out.putBoolean(gap);
    }
    for (double[] vector : state()) {
      out.putDoubles(vector);
    }
  }

  void load(ByteReader in) {
    slot = in.getInt();
    for (int r = 0; r < missing.length; r++) {
      missing[r] = in.getBoolean();
    }
    for (double[] vector : state()) {
      in.getDoublesInto(vector);
    }
  }

  private double[][] state() {
    double[][] state = Arrays.copyOf(new double[][] {x, z, squaredDisagreements}, 3 + y.length);
    System.arraycopy(y, 0, state, 3, y.length);
    return state;
  }
}
