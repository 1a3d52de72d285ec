package io.lstrack.core.internal.math.law;

import static java.util.Objects.requireNonNullElse;

import io.lstrack.core.Graph;
import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Finds the gains that a tracker leaves open, for the model as the law sees it: scaled.
 *
 * <p>Without the integral term a round is a gradient step on a quadratic. Its curvature is at most
 * {@code ‖A_ij‖² + λ(portion graph) + kP λ(graph)}, and α times that must stay below 2: the first
 * two terms get 1 of that, the third 0.8. The integral term is integrated once per schedule but
 * acts in every round, and must stay well below the proportional one: {@code α kI = kP / (4 ×
 * schedule length)}. That is no proof, so a trial follows, and α and kI shrink until it passes.
 *
 * <p>Stored state depends on the result. A change here needs a new state format.
 */
public final class ClassicGains {
  private static final int MAX_TRIALS = 8;
  private static final double TRIAL_OPERATIONS = 2e8;

  private ClassicGains() {}

  /** The law with every gain filled in. */
  public static ClassicSettings resolve(Tracker tracker, Law.Classic law) {
    if (law.stepSize() != null && law.kp() != null && law.ki() != null) {
      return settings(tracker, law, law.stepSize(), law.kp(), law.ki());
    }
    ClassicSettings blank = settings(tracker, law, 0, 0, 0);
    int q = tracker.portions();
    double curvature =
        new ClassicNetwork(tracker, blank)
                .states().stream().mapToDouble(ClassicState::curvature).max().orElse(0)
            + switch (law.portionGraph()) {
              case RING, PATH -> q == 1 ? 0 : Math.min(q, 4);
              default -> q == 1 ? 0 : q;
            };
    double spread = largestEigenvalueBound(tracker.graph());
    if (law.kp() != null) {
      curvature = Math.max(curvature, law.kp() * spread / 0.8);
    }
    double shrink = 1;
    ClassicSettings found = blank;
    for (int trial = 0; trial < MAX_TRIALS; trial++, shrink /= 2) {
      double alpha = requireNonNullElse(law.stepSize(), shrink / (curvature > 0 ? curvature : 1));
      double kp = requireNonNullElse(law.kp(), 0.8 / (alpha * spread));
      double ki = requireNonNullElse(law.ki(), shrink * kp / (4 * alpha * blank.schedule().length));
      found = settings(tracker, law, alpha, kp, ki);
      if (passesTrial(tracker, found)) {
        break;
      }
    }
    return found;
  }

  private static ClassicSettings settings(
      Tracker tracker, Law.Classic law, double alpha, double kp, double ki) {
    IntStream schedule =
        law.schedule().isEmpty()
            ? IntStream.range(0, tracker.portions())
            : law.schedule().stream().mapToInt(Integer::intValue);
    return new ClassicSettings(
        alpha,
        kp,
        ki,
        law.roundsPerStep(),
        Portions.of(tracker),
        schedule.toArray(),
        law.portionGraph(),
        new ClassicScales(tracker.model(), law.scales()));
  }

  /** No eigenvalue of a Laplacian exceeds the number of agents, or two neighbours' degrees. */
  private static double largestEigenvalueBound(Graph graph) {
    int[] degrees =
        IntStream.range(0, graph.agents().size()).map(i -> graph.neighbours(i).length).toArray();
    int bound = 1;
    for (int i = 0; i < degrees.length; i++) {
      for (int neighbour : graph.neighbours(i)) {
        bound = Math.max(bound, degrees[i] + degrees[neighbour]);
      }
    }
    return Math.min(bound, degrees.length);
  }

  /** On constant readings, the moves of the estimates must not grow. */
  private static boolean passesTrial(Tracker tracker, ClassicSettings settings) {
    ClassicNetwork network = new ClassicNetwork(tracker, settings);
    int sensors = tracker.model().sensors().size();
    network.observe(DoubleStream.generate(new Random(1)::nextGaussian).limit(sensors).toArray());
    double operations =
        tracker.model().sensors().stream().mapToDouble(s -> s.coefficients().size()).sum()
            + (double) sensors * tracker.portions()
            + (double) tracker.graph().agents().size() * settings.portions().unknowns();
    int rounds = (int) Math.max(20, Math.min(2_000, TRIAL_OPERATIONS / operations / 2));
    double early = largestMove(network, rounds);
    return largestMove(network, rounds) <= 2 * early && Double.isFinite(early);
  }

  private static double largestMove(ClassicNetwork network, int rounds) {
    double[][] before = network.states().stream().map(l -> l.x().clone()).toArray(double[][]::new);
    double largest = 0;
    for (int round = 0; round < rounds; round++) {
      network.round();
      for (int i = 0; i < before.length; i++) {
        double[] x = network.states().get(i).x();
        largest = Math.max(largest, Vectors.distance(x, before[i]));
        System.arraycopy(x, 0, before[i], 0, x.length);
      }
    }
    return largest;
  }
}
