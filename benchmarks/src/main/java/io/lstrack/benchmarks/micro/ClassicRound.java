package io.lstrack.benchmarks.micro;

import io.lstrack.benchmarks.paper.Problem;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.law.ClassicGains;
import io.lstrack.core.internal.math.law.ClassicNetwork;
import io.lstrack.core.internal.math.law.Portions;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * A round of all 8 agents on the paper's largest problem, and the products that it cannot avoid.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class ClassicRound {
  private final ClassicNetwork network;
  private final Products[] byPortion;
  private final Products[] byAgent;

  /** {@code Aᵀ y}, then {@code A} times that. */
  private record Products(DMatrixRMaj a, DMatrixRMaj y, DMatrixRMaj dx, DMatrixRMaj dy) {
    static Products of(Problem problem, int agent, int start, int end) {
      int first = problem.firstRow(agent);
      int height = problem.firstRow(agent + 1) - first;
      return new Products(
          new DMatrixRMaj(
              problem.a().getSubMatrix(first, first + height - 1, start, end - 1).getData()),
          new DMatrixRMaj(Arrays.copyOfRange(problem.b(), first, first + height)),
          new DMatrixRMaj(end - start, 1),
          new DMatrixRMaj(height, 1));
    }

    void run() {
      CommonOps_DDRM.multTransA(a, y, dx);
      CommonOps_DDRM.mult(a, dx, dy);
    }
  }

  public ClassicRound() {
    Problem problem = Problem.ofPaper(192, 1);
    Tracker tracker = problem.tracker(Problem.PAPER_LAW);
    network = new ClassicNetwork(tracker, ClassicGains.resolve(tracker, Problem.PAPER_LAW));
    network.observe(problem.b());
    Portions portions = problem.portions();
    int q = portions.count();
    byPortion = new Products[problem.agents() * q];
    Arrays.setAll(
        byPortion, k -> Products.of(problem, k / q, portions.start(k % q), portions.end(k % q)));
    byAgent = new Products[problem.agents()];
    Arrays.setAll(byAgent, i -> Products.of(problem, i, 0, problem.unknowns()));
  }

  /** The whole law, with the differences between neighbours. */
  @Benchmark
  public void round() {
    network.round();
  }

  /** The law's own products: two for each 32 × 16 block. */
  @Benchmark
  public void productsByPortion() {
    for (Products products : byPortion) {
      products.run();
    }
  }

  /** As many multiplications in fewer calls: two products for each agent's 32 × 192 rows. */
  @Benchmark
  public void productsByAgent() {
    for (Products products : byAgent) {
      products.run();
    }
  }
}
