package io.lstrack.core.testing;

import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.BadData;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.linear.SingularValueDecomposition;
import org.hipparchus.special.Gamma;

/**
 * The rule for bad data, done in one place with dense matrices, and with none of the product's
 * code.
 */
public final class ReferenceRemoval {
  private final List<Sensor> rows;
  private final double[] normalised;
  private final double chiSquared;
  private final int freedom;

  private ReferenceRemoval(Model model, List<Sensor> rows, Map<String, Double> values) {
    this.rows = rows;
    RealMatrix a =
        MatrixUtils.createRealMatrix(
            rows.stream().map(it -> ReferenceSolver.row(model, it)).toArray(double[][]::new));
    RealVector b =
        new ArrayRealVector(
            rows.stream().mapToDouble(it -> values.get(it.name()) / it.sigma()).toArray());
    SingularValueDecomposition svd = new SingularValueDecomposition(a);
    int rank =
        (int) Arrays.stream(svd.getSingularValues()).filter(s -> s > 1e-11 * svd.getNorm()).count();
    RealMatrix u = svd.getU().getSubMatrix(0, rows.size() - 1, 0, rank - 1);
    RealVector residuals = b.subtract(u.operate(u.preMultiply(b)));
    chiSquared = residuals.dotProduct(residuals);
    freedom = rows.size() - rank;
    normalised = new double[rows.size()];
    for (int r = 0; r < normalised.length; r++) {
      double redundancy = 1 - Math.pow(u.getRowVector(r).getNorm(), 2);
      boolean removable = redundancy > 1e-9 && !rows.get(r).isConstant();
      normalised[r] = removable ? Math.abs(residuals.getEntry(r)) / Math.sqrt(redundancy) : 0;
    }
  }

  /** Takes the value of each row that is present, constant ones too. No sigma may be 0. */
  public static Verdict verdict(Tracker tracker, Map<String, Double> values) {
    Model model = tracker.model();
    BadData test = tracker.badData().orElseThrow();
    List<Sensor> all =
        model.sensors().stream().filter(it -> values.get(it.name()) != null).toList();
    ReferenceRemoval whole = new ReferenceRemoval(model, all, values);
    ReferenceRemoval fit = whole;
    for (int removed = 1; fit.fails(test); removed++) {
      double largest = Arrays.stream(fit.normalised).max().orElseThrow();
      if (test.action() == BadData.Action.FLAG
          || removed > test.most()
          || fit.freedom - 1 < removed
          || largest <= tracker.suspectThreshold()) {
        return new Verdict(whole.chiSquared, whole.freedom, false, List.of());
      }
      int worst = 0;
      while (fit.normalised[worst] < largest * (1 - 1e-6)) {
        worst++;
      }
      List<Sensor> rest = new ArrayList<>(fit.rows);
      rest.remove(worst);
      fit = new ReferenceRemoval(model, rest, values);
    }
    List<Sensor> removed = new ArrayList<>(all);
    removed.removeAll(fit.rows);
    return new Verdict(
        fit.chiSquared,
        fit.freedom,
        fit.freedom == 0 ? null : Boolean.TRUE,
        removed.stream().map(Sensor::name).toList());
  }

  private boolean fails(BadData test) {
    return freedom > 0
        && Gamma.regularizedGammaQ(freedom / 2.0, chiSquared / 2) < test.falseAlarms();
  }
}
