package io.lstrack.benchmarks.kafka;

import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The central solver's arithmetic, in EJML. A full step is one product with a cached
 * pseudo-inverse. A step with missing readings needs a new one, which is right but slow.
 */
final class DenseSolver {
  private final List<String> unknowns;
  private final List<Sensor> sensors;
  private final DMatrixRMaj inverseOfAll;

  DenseSolver(Model model) {
    unknowns = model.unknowns();
    sensors = model.sensors();
    inverseOfAll = inverse(new double[sensors.size()]);
  }

  /** The estimate by unknown, from readings in the model's order with NaN for a missing one. */
  Map<String, Double> solve(double[] readings) {
    DMatrixRMaj b = new DMatrixRMaj(readings.length, 1);
    boolean full = true;
    for (int row = 0; row < readings.length; row++) {
      if (Double.isNaN(readings[row])) {
        full = false;
      } else {
        b.set(row, readings[row] / sensors.get(row).sigma());
      }
    }
    DMatrixRMaj x = CommonOps_DDRM.mult(full ? inverseOfAll : inverse(readings), b, null);
    Map<String, Double> values = new LinkedHashMap<>(2 * unknowns.size());
    unknowns.forEach(unknown -> values.put(unknown, x.get(values.size())));
    return values;
  }

  /** The pseudo-inverse of the weighted rows, with zeros for those whose reading is missing. */
  private DMatrixRMaj inverse(double[] readings) {
    DMatrixRMaj a = new DMatrixRMaj(sensors.size(), unknowns.size());
    for (int row = 0; row < a.numRows; row++) {
      Sensor sensor = sensors.get(row);
      double weight = Double.isNaN(readings[row]) ? 0 : 1 / sensor.sigma();
      for (int j = 0; j < a.numCols; j++) {
        a.set(row, j, weight * sensor.coefficients().getOrDefault(unknowns.get(j), 0.0));
      }
    }
    DMatrixRMaj inverse = new DMatrixRMaj(a.numCols, a.numRows);
    CommonOps_DDRM.pinv(a, inverse);
    return inverse;
  }
}
