package io.lstrack.benchmarks.paper;

import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.ode.ODEIntegrator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince54Integrator;

/**
 * CT-D-LS (Algorithm 1). An iteration integrates one unit of time.
 *
 * <pre>
 * x_j' = −A_jᵀ y_j − kP L x_j − kI z_j
 * y_j' = A_j x_j' − Σ_l (y_j − y_l)
 * z_j' = L x_j
 * </pre>
 */
final class ContinuousLaw implements Solver, OrdinaryDifferentialEquation {
  private static final double TOLERANCE = 1e-10;

  private final ODEIntegrator integrator =
      new DormandPrince54Integrator(0, 1, TOLERANCE, TOLERANCE);
  private final List<LocalRows> rows;
  private final double kp;
  private final double ki;
  private final int n;

  // The state holds each agent's x, z and y in turn; the last start is the state's length.
  private final int[] starts;
  private ODEState state;

  ContinuousLaw(Problem problem, double kp, double ki) {
    this.kp = kp;
    this.ki = ki;
    rows = LocalRows.of(problem);
    n = problem.unknowns();
    starts = new int[rows.size() + 1];
    Arrays.setAll(starts, i -> 2 * n * i + problem.firstRow(i) * problem.portions().count());
    double[] initial = new double[starts[rows.size()]];
    for (int i = 0; i < rows.size(); i++) {
      double[] y = rows.get(i).initialShares();
      System.arraycopy(y, 0, initial, starts[i] + 2 * n, y.length);
    }
    state = new ODEState(0, initial);
  }

  @Override
  public int getDimension() {
    return starts[rows.size()];
  }

  @Override
  public double[] computeDerivatives(double time, double[] now) {
    double[][] x = estimatesIn(now);
    double[] rates = new double[now.length];
    for (int i = 0; i < x.length; i++) {
      double[] z = Arrays.copyOfRange(now, starts[i] + n, starts[i] + 2 * n);
      double[] y = Arrays.copyOfRange(now, starts[i] + 2 * n, starts[i + 1]);
      double[] dz = new double[n];
      Ring.addLaplacian(dz, 1, x, i);
      double[] dx = rows.get(i).descent(1, y);
      Vectors.add(dx, -kp, dz);
      Vectors.add(dx, -ki, z);
      System.arraycopy(dx, 0, rates, starts[i], n);
      System.arraycopy(dz, 0, rates, starts[i] + n, n);
      System.arraycopy(rows.get(i).shareChange(dx, 1, y), 0, rates, starts[i] + 2 * n, y.length);
    }
    return rates;
  }

  @Override
  public void iterate() {
    state = integrator.integrate(this, state, state.getTime() + 1);
  }

  @Override
  public double[][] estimates() {
    return estimatesIn(state.getPrimaryState());
  }

  private double[][] estimatesIn(double[] now) {
    double[][] x = new double[rows.size()][];
    Arrays.setAll(x, i -> Arrays.copyOfRange(now, starts[i], starts[i] + n));
    return x;
  }
}
