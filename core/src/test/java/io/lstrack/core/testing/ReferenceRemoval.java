package io.lstrack.core.testing;

import io.lstrack.core.AgentEstimate.Verdict;
import io.lstrack.core.BadData;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealVector;
import org.hipparchus.special.Gamma;

/**
 * The rule for bad data, done in one place and with none of the product's code. It scores a
 * candidate by solving again without it, and so needs neither leverages nor multipliers.
 */
public final class ReferenceRemoval {
  private final Model model;
  private final BadData test;
  private final double penalty;
  private final Map<String, Double> values;
  private final List<Sensor> all;
  private final Map<List<Sensor>, Fit> fits = new HashMap<>();
  private List<Sensor> doubted = List.of();
  private List<List<Sensor>> tried = List.of();

  private record Fit(double chiSquared, int freedom, int rank) {}

  private record Scored(List<Sensor> rows, double score) {
    boolean isOfTheModel() {
      return rows.stream().anyMatch(it -> it.isConstant() || it.isExact());
    }
  }

  private ReferenceRemoval(Tracker tracker, Map<String, Double> values) {
    model = tracker.model();
    test = tracker.badData().orElseThrow();
    penalty = Math.pow(tracker.suspectThreshold(), 2);
    this.values = values;
    all = model.sensors().stream().filter(it -> values.get(it.name()) != null).toList();
  }

  /**
   * Takes the value of each row that is present, constant ones too. None may be held, and no exact
   * row may follow from others.
   */
  public static Verdict verdict(Tracker tracker, Map<String, Double> values) {
    return new ReferenceRemoval(tracker, values).verdict();
  }

  private Verdict verdict() {
    List<List<Sensor>> chosen = test.action() == BadData.Action.FLAG ? null : search(List.of());
    if (chosen == null && doubted.isEmpty()) {
      doubted = minus(all, without(tried));
    }
    for (int left = chosen == null ? 0 : chosen.size() - 1; left > 0; left--) {
      List<List<Sensor>> again = search(chosen.subList(1, chosen.size()));
      if (again == null || without(again).size() < without(chosen).size()) {
        break;
      }
      chosen = again;
      left = Math.min(left, chosen.size() + 1);
    }
    List<Sensor> kept = chosen == null || !doubted.isEmpty() ? all : without(chosen);
    List<Sensor> removed = all.stream().filter(it -> !kept.contains(it)).toList();
    Fit fit = fit(kept);
    return new Verdict(
        fit.chiSquared,
        fit.freedom,
        fit.freedom == 0 ? null : (Boolean) !fails(fit),
        removed.stream().map(Sensor::name).toList(),
        (doubted.isEmpty() ? removed : doubted)
            .stream().filter(it -> it.isConstant() || it.isExact()).map(Sensor::name).toList());
  }

  /** Adds choices until the test passes. Returns null if it never does. */
  private List<List<Sensor>> search(List<List<Sensor>> start) {
    List<List<Sensor>> chosen = new ArrayList<>(start);
    tried = chosen;
    while (chosen.size() <= Math.min(test.most(), fit(without(chosen)).freedom)) {
      List<Sensor> rows = without(chosen);
      if (!fails(fit(rows))) {
        return chosen;
      }
      List<Scored> positive =
          candidates(rows).stream().map(it -> score(rows, it)).filter(it -> it.score > 0).toList();
      if (positive.isEmpty()) {
        return null;
      }
      Scored best = best(positive);
      List<Sensor> rest = minus(rows, best.rows);
      if (fit(rest).rank < fit(all).rank
          || (chosen.size() == test.most() && !best.isOfTheModel())) {
        return null;
      }
      List<Scored> alike = new ArrayList<>(List.of(best));
      positive.stream()
          .filter(it -> Collections.disjoint(it.rows, best.rows))
          .filter(it -> best.score - it.score <= penalty + 2e-6 * best.score)
          .filter(it -> score(rest, it.rows).score <= 0)
          .forEach(alike::add);
      List<Scored> readings = alike.stream().filter(it -> !it.isOfTheModel()).toList();
      Scored taken = best(readings.isEmpty() ? alike : readings);
      if (fit(minus(rows, taken.rows)).rank < fit(all).rank) {
        return null;
      } else if (taken.isOfTheModel() && test.constants() == BadData.Constants.DOUBT) {
        doubted = taken.rows;
        return null;
      }
      chosen.add(taken.rows);
    }
    return null;
  }

  private Scored best(List<Scored> some) {
    double highest = some.stream().mapToDouble(Scored::score).max().orElseThrow();
    return some.stream()
        .filter(it -> it.score >= highest * (1 - 2e-6))
        .min(
            Comparator.comparingInt((Scored it) -> it.rows.size())
                .thenComparingInt(it -> all.indexOf(it.rows.get(0))))
        .orElseThrow();
  }

  private Set<List<Sensor>> candidates(List<Sensor> rows) {
    Map<String, List<Sensor>> groups = new HashMap<>();
    for (Sensor row : rows) {
      if (test.constants() != BadData.Constants.BELIEVE || !(row.isConstant() || row.isExact())) {
        String path = "";
        for (String level : (row.group().isEmpty() ? "#" + row.name() : row.group()).split("/")) {
          path += "/" + level;
          groups.computeIfAbsent(path, any -> new ArrayList<>()).add(row);
        }
      }
    }
    return Set.copyOf(groups.values());
  }

  private Scored score(List<Sensor> rows, List<Sensor> candidate) {
    Fit with = fit(rows);
    Fit less = fit(minus(rows, candidate));
    int spent = with.freedom - less.freedom;
    return new Scored(
        candidate, spent == 0 ? 0 : with.chiSquared - less.chiSquared - penalty * spent);
  }

  private List<Sensor> without(List<List<Sensor>> chosen) {
    return minus(all, chosen.stream().flatMap(List::stream).toList());
  }

  private static List<Sensor> minus(List<Sensor> rows, List<Sensor> some) {
    return rows.stream().filter(row -> some.stream().noneMatch(it -> it == row)).toList();
  }

  private boolean fails(Fit fit) {
    return fit.freedom > 0
        && Gamma.regularizedGammaQ(fit.freedom / 2.0, fit.chiSquared / 2) < test.falseAlarms();
  }

  private Fit fit(List<Sensor> rows) {
    return fits.computeIfAbsent(
        rows, it -> it.stream().anyMatch(Sensor::isExact) ? exactly(it) : byProjection(it));
  }

  private Fit exactly(List<Sensor> rows) {
    double[] b = rows.stream().mapToDouble(it -> values.get(it.name())).toArray();
    double[] sigmas = rows.stream().mapToDouble(Sensor::sigma).toArray();
    ExactSolver solver = ExactSolver.of(model, rows);
    double sum =
        IntStream.range(0, b.length)
            .filter(r -> sigmas[r] > 0)
            .mapToDouble(r -> Math.pow(solver.residual(b, r) / sigmas[r], 2))
            .sum();
    return new Fit(sum, b.length - solver.rank(), solver.rank());
  }

  /** Gram and Schmidt's method on the weighted columns, and last on the readings. */
  private Fit byProjection(List<Sensor> rows) {
    List<RealVector> basis = new ArrayList<>();
    for (String unknown : model.unknowns()) {
      RealVector column = weighted(rows, it -> it.coefficients().getOrDefault(unknown, 0.0));
      RealVector rest = across(basis, across(basis, column));
      if (rest.getNorm() > 1e-10 * column.getNorm()) {
        basis.add(rest.unitVector());
      }
    }
    RealVector residuals = across(basis, weighted(rows, it -> values.get(it.name())));
    return new Fit(residuals.dotProduct(residuals), rows.size() - basis.size(), basis.size());
  }

  private static RealVector weighted(List<Sensor> rows, ToDoubleFunction<Sensor> entry) {
    return new ArrayRealVector(
        rows.stream().mapToDouble(it -> entry.applyAsDouble(it) / it.sigma()).toArray());
  }

  private static RealVector across(List<RealVector> basis, RealVector vector) {
    RealVector rest = vector;
    for (RealVector unit : basis) {
      rest = rest.combine(1, -unit.dotProduct(rest), unit);
    }
    return rest;
  }
}
