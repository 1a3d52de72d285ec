package io.lstrack.benchmarks.paper;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.Law;
import io.lstrack.core.Shape;
import io.lstrack.core.internal.math.law.Portions;
import java.util.Arrays;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * Proposition 2, from the paper's matrices and without running the law: the limit is the one
 * solution of {@code M ζ = F b̂} in the range of {@code Φ − I}. Here {@code ζ = (x̂, ω̂, z̃)}, with
 * {@code x̂} and {@code z̃} ordered by agent and {@code ω̂} by portion.
 */
final class PredictedLimit {
  private static final double ZERO = 1e-10;

  private final Problem problem;
  private final Portions portions;
  private final double alpha;
  private final double kp;
  private final double ki;
  private final RealMatrix spreadA;
  private final RealMatrix agentRoot;
  private final RealMatrix portionRoot;

  private PredictedLimit(Problem problem, Law.Classic law) {
    this.problem = problem;
    portions = problem.portions();
    alpha = requireNonNull(law.stepSize());
    kp = requireNonNull(law.kp());
    ki = requireNonNull(law.ki());
    int m = problem.sensors();
    int n = problem.unknowns();
    spreadA = MatrixUtils.createRealMatrix(portions.count() * m, problem.agents() * n);
    for (int i = 0; i < problem.agents(); i++) {
      for (int r = problem.firstRow(i); r < problem.firstRow(i + 1); r++) {
        for (int k = 0; k < n; k++) {
          spreadA.setEntry(k / portions.bandwidth() * m + r, i * n + k, problem.a().getEntry(r, k));
        }
      }
    }
    agentRoot = laplacianRoot(Shape.RING, problem.agents(), n);
    portionRoot = laplacianRoot(law.portionGraph(), portions.count(), m);
  }

  /** The estimate at which all agents end, under stated gains and the cyclic schedule. */
  static double[] of(Problem problem, Law.Classic law) {
    return new PredictedLimit(problem, law).solve();
  }

  private double[] solve() {
    RealMatrix m = algorithmMatrix(0, problem.unknowns());
    int size = m.getRowDimension();
    RealMatrix identity = MatrixUtils.createRealIdentityMatrix(size);
    RealMatrix phi = identity;
    for (int j = 0; j < portions.count(); j++) {
      RealMatrix round = algorithmMatrix(portions.start(j), portions.end(j));
      phi = identity.add(round.scalarMultiply(alpha)).multiply(phi);
    }

    // To lie in a matrix's range is to be orthogonal to its left null vectors.
    SingularValueDecomposition svd = new SingularValueDecomposition(phi.subtract(identity));
    int rank = (int) Arrays.stream(svd.getSingularValues()).filter(s -> s > ZERO).count();
    RealMatrix conditions = MatrixUtils.createRealMatrix(2 * size - rank, size);
    conditions.setSubMatrix(m.getData(), 0, 0);
    conditions.setSubMatrix(
        svd.getUT().getSubMatrix(rank, size - 1, 0, size - 1).getData(), size, 0);

    // The portions get equal shares of b, so only the first block of F b̂ is not zero.
    double[] shares = new double[spreadA.getRowDimension()];
    Arrays.setAll(shares, r -> -problem.b()[r % problem.sensors()] / portions.count());
    double[] right = Arrays.copyOf(spreadA.preMultiply(shares), conditions.getRowDimension());
    RealVector zeta = new QRDecomposition(conditions).getSolver().solve(new ArrayRealVector(right));
    return zeta.getSubVector(0, problem.unknowns()).toArray();
  }

  /** {@code M_s} of a round that sends these unknowns. If it sends all, that is {@code M}. */
  private RealMatrix algorithmMatrix(int start, int end) {
    int n = problem.unknowns();
    int omega = spreadA.getColumnDimension();
    int z = omega + spreadA.getRowDimension();
    double[] sent = new double[omega];
    Arrays.setAll(sent, k -> k % n >= start && k % n < end ? 1 : 0);
    RealMatrix sentRoot = agentRoot.multiply(MatrixUtils.createRealDiagonalMatrix(sent));
    RealMatrix curvature =
        spreadA.transposeMultiply(spreadA).add(agentRoot.multiply(sentRoot).scalarMultiply(kp));

    RealMatrix m = MatrixUtils.createRealMatrix(z + omega, z + omega);
    m.setSubMatrix(curvature.scalarMultiply(-1).getData(), 0, 0);
    m.setSubMatrix(spreadA.transposeMultiply(portionRoot).getData(), 0, omega);
    m.setSubMatrix(agentRoot.scalarMultiply(-Math.sqrt(ki)).getData(), 0, z);
    m.setSubMatrix(portionRoot.multiply(spreadA).getData(), omega, 0);
    m.setSubMatrix(portionRoot.power(2).scalarMultiply(-1).getData(), omega, omega);
    m.setSubMatrix(sentRoot.scalarMultiply(Math.sqrt(ki)).getData(), z, 0);
    return m;
  }

  /** {@code √L ⊗ I}, for a graph of so many nodes that each hold so many numbers. */
  private static RealMatrix laplacianRoot(Shape shape, int nodes, int numbers) {
    RealMatrix laplacian = MatrixUtils.createRealMatrix(nodes, nodes);
    for (int i = 0; i < nodes; i++) {
      for (int l = 0; l < nodes; l++) {
        if (shape.links(i, l, nodes)) {
          laplacian.addToEntry(i, i, 1);
          laplacian.setEntry(i, l, -1);
        }
      }
    }
    SingularValueDecomposition svd = new SingularValueDecomposition(laplacian);
    double[] roots =
        Arrays.stream(svd.getSingularValues()).map(s -> s > ZERO ? Math.sqrt(s) : 0).toArray();
    RealMatrix root =
        svd.getU().multiply(MatrixUtils.createRealDiagonalMatrix(roots)).multiply(svd.getUT());
    return new Array2DRowRealMatrix(root.getData())
        .kroneckerProduct(MatrixUtils.createRealIdentityMatrix(numbers));
  }
}
