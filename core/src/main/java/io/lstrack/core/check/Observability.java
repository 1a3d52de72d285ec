package io.lstrack.core.check;

import io.lstrack.core.Model;
import io.lstrack.core.internal.math.algebra.Factorisation;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the sensors can determine when all of them report.
 *
 * @param condition of the weighted rows with columns of unit length; null at rank 0
 * @param undetermined the unknowns that some free direction moves
 * @param freeDirections changes that no sensor sees: the first few of {@code unknowns − rank}
 * @param criticalSensors those without which the rank would be lower
 * @param standardErrors of the unknowns that are determined
 */
public record Observability(
    int sensors,
    int unknowns,
    int rank,
    @Nullable Double condition,
    List<String> undetermined,
    List<Map<String, Double>> freeDirections,
    List<String> criticalSensors,
    Map<String, Double> standardErrors) {

  static Observability of(Model model, Factorisation fit) {
    SparseMatrix rows = SparseMatrix.of(model);
    List<String> unknowns = model.unknowns();
    BitSet undetermined = fit.inverse().undetermined();
    Map<String, Double> errors = new LinkedHashMap<>();
    IntStream.range(0, unknowns.size())
        .filter(j -> !undetermined.get(j))
        .forEach(j -> errors.put(unknowns.get(j), fit.standardError(j)));
    return new Observability(
        rows.height(),
        rows.width(),
        fit.inverse().rank(),
        fit.inverse().rank() == 0 ? null : Condition.of(WeightedRows.of(model)),
        undetermined.stream().mapToObj(unknowns::get).toList(),
        FreeDirections.of(rows, fit.inverse()).stream()
            .map(direction -> named(direction, unknowns))
            .toList(),
        IntStream.range(0, rows.height())
            .filter(fit::isCritical)
            .mapToObj(r -> model.sensors().get(r).name())
            .toList(),
        errors);
  }

  private static Map<String, Double> named(double[] direction, List<String> unknowns) {
    Map<String, Double> entries = new LinkedHashMap<>();
    IntStream.range(0, direction.length)
        .filter(j -> direction[j] != 0)
        .forEach(j -> entries.put(unknowns.get(j), direction[j]));
    return entries;
  }
}
