package io.lstrack.benchmarks.kafka;

import io.lstrack.benchmarks.plot.MarkdownTable;
import io.lstrack.core.AgentEstimate;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Sensor;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.DirectSolve;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Times the steps of all agents in one {@link Simulation}. The case's own steps come first. Then
 * its first readings are repeated, each time without some sensors that the step before had. {@code
 * benchmarks/run} gives this experiment a 2 GB heap.
 */
@Command(
    name = "missing",
    description = "The time per step of a large model in memory, when sensors go missing.")
public final class MissingCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "CASE",
      description = "A folder with tracker.yaml, model.csv, readings.csv and expected.csv.")
  Path folder;

  @Option(names = "--sensors", description = "Sensors that are newly missing in each step.")
  int sensors = 300;

  @Option(names = "--steps", description = "Steps with such sensors.")
  int steps = 20;

  @Mixin SigmaFlag sigma = new SigmaFlag();

  /** What a step took, and each agent's estimate. */
  private record Timed(double seconds, boolean isUndetermined, List<double[]> estimates) {}

  @Override
  public Integer call() throws IOException {
    try (ReferenceCase reference = ReferenceCase.copyOf(folder)) {
      sigma.apply(reference);
      measure(Workload.of(reference.folder()), reference.expected());
    }
    System.out.printf("%nThe heap's limit is %d MiB.%n", Runtime.getRuntime().maxMemory() >> 20);
    sigma.printNote();
    return 0;
  }

  private void measure(Workload workload, List<double[]> expected) {
    Tracker tracker = workload.tracker();
    int own = expected.size();
    List<Map<String, @Nullable Double>> readings = readings(workload, own);
    MarkdownTable table =
        MarkdownTable.start(
            List.of("steps", "median, s", "worst, s", "undetermined", "relative error", "against"));
    List<Timed> timed = simulate(tracker, readings);
    List<double[]> direct = solve(tracker, readings, own);
    print(table, "the first, with the set-up", timed.subList(0, 1), expected, "expected.csv");
    if (own > 1) {
      List<double[]> later = expected.subList(1, own);
      print(table, "the case's others", timed.subList(1, own), later, "expected.csv");
    }
    List<Timed> added = timed.subList(own, timed.size());
    print(table, sensors + " newly missing", added, direct, "a direct solve");
  }

  private List<Map<String, @Nullable Double>> readings(Workload workload, int own) {
    List<Map<String, @Nullable Double>> all = new ArrayList<>();
    for (int step = 0; step < own; step++) {
      all.add(workload.readings().apply(step));
    }
    List<String> names = workload.tracker().model().sensors().stream().map(Sensor::name).toList();
    Random random = new Random(1);
    for (int step = 0; step < steps; step++) {
      List<String> present = new ArrayList<>(names);
      Map<String, @Nullable Double> before = all.get(all.size() - 1);
      present.removeIf(name -> before.get(name) == null);
      if (present.size() <= sensors) {
        throw new BadInputException("--sensors must be below " + present.size() + " in this case");
      }
      Collections.shuffle(present, random);
      Map<String, @Nullable Double> next = new LinkedHashMap<>(all.get(0));
      present.subList(0, sensors).forEach(name -> next.put(name, null));
      all.add(next);
    }
    return all;
  }

  private static List<Timed> simulate(
      Tracker tracker, List<Map<String, @Nullable Double>> readings) {
    List<Timed> timed = new ArrayList<>();
    long start = System.nanoTime();
    Simulation simulation = new Simulation(tracker);
    for (int step = 0; step < readings.size(); step++) {
      List<AgentEstimate> estimates =
          simulation.observe(tracker.timeline().timeOf(step), readings.get(step)).estimates();
      timed.add(
          new Timed(
              (System.nanoTime() - start) / 1e9,
              estimates.get(0).status() == AgentEstimate.Status.UNDETERMINED,
              estimates.stream().map(it -> Answers.vector(tracker, it.values())).toList()));
      start = System.nanoTime();
    }
    return timed;
  }

  /** The solutions from a step on. Filters need the earlier steps too. */
  private static List<double[]> solve(
      Tracker tracker, List<Map<String, @Nullable Double>> readings, int first) {
    DirectSolve direct = new DirectSolve(tracker);
    List<double[]> solutions = new ArrayList<>();
    for (int step = 0; step < readings.size(); step++) {
      Instant time = tracker.timeline().timeOf(step);
      var solution = direct.solve(time, List.of(readings.get(step))).orElseThrow();
      solutions.add(Answers.vector(tracker, solution.values()));
    }
    return solutions.subList(first, solutions.size());
  }

  private static void print(
      MarkdownTable table, String label, List<Timed> timed, List<double[]> right, String source) {
    double[] seconds = timed.stream().mapToDouble(Timed::seconds).toArray();
    double worst = 0;
    for (int step = 0; step < timed.size(); step++) {
      for (double[] estimate : timed.get(step).estimates()) {
        worst = Math.max(worst, Answers.relativeError(estimate, right.get(step)));
      }
    }
    table.row(
        label,
        List.of(
            MarkdownTable.cell("%.3f", Samples.median(seconds)),
            MarkdownTable.cell("%.3f", Samples.quantile(seconds, 1)),
            timed.stream().filter(Timed::isUndetermined).count() + " of " + timed.size(),
            MarkdownTable.cell("%.0e", worst),
            source));
  }
}
