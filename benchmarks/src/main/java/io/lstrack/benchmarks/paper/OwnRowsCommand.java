package io.lstrack.benchmarks.paper;

import static io.lstrack.benchmarks.plot.MarkdownTable.cell;

import io.lstrack.benchmarks.plot.MarkdownTable;
import io.lstrack.core.Law;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.host.MemoryNetwork;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.core.internal.support.Names;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The calibrated law in the paper's own setting, in which each agent knows only its rows. An
 * exchange counts as many rounds as the busiest agent sends portions in it.
 */
@Command(
    name = "own-rows",
    description = "The calibrated law's rounds when agents know only their own rows.")
public final class OwnRowsCommand implements Runnable {
  @Mixin Sizes sizes = new Sizes();

  @Option(names = "--seed", description = "Chooses the problems.")
  long seed = 1;

  private record Rounds(double calibration, double step, double error) {}

  @Override
  public void run() {
    List<Rounds> all = sizes.list().stream().map(n -> measure(Problem.ofPaper(n, seed))).toList();
    MarkdownTable table = sizes.table("calibrated law, own rows");
    table.row("once, to calibrate", all.stream().map(it -> cell("%,.0f", it.calibration)).toList());
    table.row("each step", all.stream().map(it -> cell("%,.0f", it.step)).toList());
    table.row("e1", all.stream().map(it -> cell("%.0e", it.error)).toList());
  }

  private static Rounds measure(Problem problem) {
    Tracker whole = problem.tracker(Law.calibrated());
    Tracker tracker =
        whole.toBuilder()
            .sites(whole.graph().agents().stream().collect(Collectors.toMap(it -> it, List::of)))
            .build();
    MemoryNetwork network =
        new MemoryNetwork(
            tracker.sites().stream()
                .map(site -> Plan.of(Sites.withRowsOf(site, tracker)))
                .toList());
    Map<Long, Integer> portionsByExchange = new HashMap<>();
    network.listen(
        message -> {
          if (message instanceof Portion portion) {
            portionsByExchange.merge(portion.exchange(), portion.part() + 1, Math::max);
          }
        });
    List<String> sensors = tracker.model().sensors().stream().map(Sensor::name).toList();
    List<Map<String, Double>> readings = List.of(Names.zip(sensors, problem.b()));
    double[] rounds = new double[2];
    double error = 0;
    for (int step = 0; step < rounds.length; step++) {
      double[][] estimates =
          network.observe(tracker.timeline().timeOf(step), readings).estimates().stream()
              .map(Steps::values)
              .toArray(double[][]::new);
      error = Math.max(error, Errors.e1(estimates, problem.solution()));
      rounds[step] = portionsByExchange.values().stream().mapToInt(it -> it).sum();
      portionsByExchange.clear();
    }
    return new Rounds(rounds[0] - rounds[1], rounds[1], error);
  }
}
