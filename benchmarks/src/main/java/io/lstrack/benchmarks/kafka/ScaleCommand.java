package io.lstrack.benchmarks.kafka;

import io.lstrack.benchmarks.plot.MarkdownTable;
import io.lstrack.core.Shape;
import io.lstrack.streams.internal.metrics.Activity;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Grows a hypercube of agents, each with four sensors of 32 unknowns, in two portions. */
@Command(
    name = "scale",
    description = "Time per record and heap, from 8 to 256 agents and over ten times the steps.")
public final class ScaleCommand implements Runnable {
  @Option(names = "--agents", split = ",", description = "The sizes to run.")
  List<Integer> sizes = List.of(8, 32, 128, 256);

  @Option(
      names = "--records",
      description = "Portion records in the shorter run of each size, roughly.")
  int records = 50_000;

  @Mixin BrokerFlags broker = new BrokerFlags();

  @Override
  public void run() {
    broker.run(
        client -> {
          try (Product warmUp = new Product(hypercube(32), client)) {
            warmUp.runSteps(1_500);
          }
          MarkdownTable table =
              MarkdownTable.start(
                  List.of(
                      "agents",
                      "steps",
                      "µs per record",
                      "heap, MB",
                      "kB per agent",
                      "heap after ten times the steps, MB"));
          sizes.forEach(agents -> table.row(Integer.toString(agents), measure(agents, client)));
        });
  }

  private List<String> measure(int agents, Map<String, Object> client) {
    Workload workload = broker.partitioned(hypercube(agents));
    double before = heapMegabytes();
    try (Product product = new Product(workload, client)) {
      long first = product.count(Activity::portions);
      product.runSteps(1);
      long perStep = product.count(Activity::portions) - first;
      int steps = (int) Math.max(1, records / perStep);
      product.runSteps(steps);
      double early = heapMegabytes() - before;
      long untimed = product.count(Activity::portions);
      double seconds = 9 * steps / product.stepsPerSecond(9 * steps);
      double micros = 1e6 * seconds / (product.count(Activity::portions) - untimed);
      return List.of(
          Integer.toString(steps),
          MarkdownTable.cell("%.1f", micros),
          MarkdownTable.cell("%.1f", early),
          MarkdownTable.cell("%.0f", 1e3 * early / agents),
          MarkdownTable.cell("%.1f", heapMegabytes() - before));
    }
  }

  private static Workload hypercube(int agents) {
    return Workload.synthetic(
        Workload.dense(4 * agents, 32, agents).graph(Shape.HYPERCUBE).bandwidth(16).build());
  }

  private static double heapMegabytes() {
    var memory = ManagementFactory.getMemoryMXBean();
    memory.gc();
    return memory.getHeapMemoryUsage().getUsed() / 1e6;
  }
}
