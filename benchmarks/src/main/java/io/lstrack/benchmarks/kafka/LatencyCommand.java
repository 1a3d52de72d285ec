package io.lstrack.benchmarks.kafka;

import io.lstrack.benchmarks.plot.Images;
import io.lstrack.benchmarks.plot.MarkdownTable;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Measures {@link Latencies} in windows: many at one rate, or one at each of several rates.
 * Afterwards every estimate is checked. {@code benchmarks/run} gives this experiment the JVM
 * options of {@code lstrack run}.
 */
@Command(
    name = "latency",
    description = "The time from readings to estimates at a steady pace, beside a central solver.")
public final class LatencyCommand implements Runnable {
  private static final String PRODUCT = "lstrack";
  private static final String CENTRAL = "(b) central solver";
  private static final double WARM_UP_HERTZ = 500;

  @Parameters(paramLabel = "CASE", description = "A folder with tracker.yaml and readings.csv.")
  Path folder;

  @Option(names = "--hertz", description = "Steps per second.")
  double hertz = 30;

  @Option(
      names = "--sweep",
      split = ",",
      paramLabel = "HERTZ",
      description = "Give each contender one window at each of these rates, and plot them.")
  List<Double> sweep = List.of();

  @Option(
      names = "--warm-up",
      description = "Steps before the measurement: so many at once, and as many at 500 Hz.")
  int warmUp = 10_000;

  @Option(names = "--seconds", description = "The length of a window.")
  int seconds = 60;

  @Option(
      names = "--windows",
      description = "Windows for lstrack; the central solver gets one before and one after.")
  int windows = 10;

  @Mixin WorkloadFlags variation = new WorkloadFlags();
  @Mixin BrokerFlags broker = new BrokerFlags();
  @Mixin Images images = new Images();

  @Override
  public void run() {
    Workload workload = broker.partitioned(variation.apply(Workload.of(folder)));
    broker.run(client -> race(workload, client));
  }

  private void race(Workload workload, Map<String, Object> client) {
    try (Estimating product = new Product(workload, client);
        Estimating central = CentralSolver.publishingOnce(workload, client)) {
      for (Estimating contender : List.of(central, product)) {
        contender.runSteps(warmUp);
        // A backlog alone would leave the code for single steps, and the consumer, uncompiled.
        Latencies.measure(contender, WARM_UP_HERTZ, Math.max(1, warmUp), client);
      }
      if (sweep.isEmpty()) {
        overTime(product, central, client);
      } else {
        overRates(product, central, client);
      }
      double error = Math.max(Answers.check(product, client), Answers.check(central, client));
      System.out.println(MarkdownTable.cell("%nThe worst relative error is %.0e.", error));
    }
  }

  private void overTime(Estimating product, Estimating central, Map<String, Object> client) {
    MarkdownTable table =
        MarkdownTable.start(List.of("contender", "median, ms", "99th percentile, ms"));
    table.row(CENTRAL + ", before", window(central, hertz, client).cells());
    for (int window = 1; window <= windows; window++) {
      table.row(PRODUCT + ", window " + window, window(product, hertz, client).cells());
    }
    table.row(CENTRAL + ", after", window(central, hertz, client).cells());
  }

  private void overRates(Estimating product, Estimating central, Map<String, Object> client) {
    MarkdownTable table =
        MarkdownTable.start(
            List.of(
                "steps/s",
                "lstrack: median, ms",
                "99th percentile, ms",
                "(b): median, ms",
                "99th percentile, ms"));
    LatencyPlot plot = new LatencyPlot();
    for (double rate : sweep.stream().sorted().toList()) {
      Latencies ours = window(product, rate, client);
      Latencies theirs = window(central, rate, client);
      plot.add(PRODUCT, rate, ours);
      plot.add(CENTRAL, rate, theirs);
      table.row(
          MarkdownTable.cell("%.0f", rate),
          Stream.concat(ours.cells().stream(), theirs.cells().stream()).toList());
    }
    images.save("latency", plot.figure());
  }

  private Latencies window(Estimating contender, double rate, Map<String, Object> client) {
    return Latencies.measure(contender, rate, (int) Math.ceil(rate * seconds), client);
  }
}
