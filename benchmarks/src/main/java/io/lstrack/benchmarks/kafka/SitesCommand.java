package io.lstrack.benchmarks.kafka;

import io.lstrack.benchmarks.kafka.FarSite.Running;
import io.lstrack.benchmarks.plot.MarkdownTable;
import io.lstrack.core.Tracker;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.schemas.Estimate;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Splits the agents into two sites with a cluster each, and sends steps at a steady pace. A step is
 * timed until consumers at both sites have all its estimates. Afterwards every estimate is checked.
 */
@Command(
    name = "sites",
    description = "Latency and traffic between two sites on their own clusters, over a slow link.")
public final class SitesCommand implements Callable<Integer> {
  private static final double WARM_UP_HERTZ = 200;

  @Parameters(paramLabel = "CASE", description = "A folder with tracker.yaml and readings.csv.")
  Path folder;

  @Option(names = "--delay", description = "The link's delay in each direction, in milliseconds.")
  int delayMs = 20;

  @Option(names = "--hertz", description = "Steps per second.")
  double hertz = 60;

  @Option(names = "--warm-up", description = "Steps at 200 Hz before the measurement.")
  int warmUp = 12_000;

  @Option(names = "--seconds", description = "The length of a window.")
  int seconds = 20;

  @Option(names = "--windows", description = "How many windows follow each other.")
  int windows = 3;

  @Mixin WorkloadFlags variation = new WorkloadFlags();

  @Override
  public Integer call() throws IOException {
    try (FarSite first = new FarSite(Duration.ofMillis(delayMs));
        FarSite second = new FarSite(Duration.ofMillis(delayMs))) {
      Map<String, Map<String, String>> clusters =
          Map.of("first", first.entry(), "second", second.entry());
      Workload workload =
          variation
              .apply(Workload.of(folder))
              .inTwoSites()
              .with(tracker -> tracker.clusters(clusters).patience(Duration.ofSeconds(30)));
      Tracker tracker = workload.tracker();
      measure(
          workload,
          List.of(
              first.run(workload, tracker.site("first")),
              second.run(workload, tracker.site("second"))));
    }
    return 0;
  }

  private void measure(Workload workload, List<Running> sites) {
    Tracker tracker = workload.tracker();
    window(tracker, sites, 1, 1);
    window(tracker, sites, WARM_UP_HERTZ, Math.max(1, warmUp));
    MarkdownTable table =
        MarkdownTable.start(
            List.of("window", "median, ms", "99th percentile, ms", "bytes per step"));
    int steps = (int) Math.ceil(hertz * seconds);
    for (int number = 1; number <= windows; number++) {
      long before = bytes(sites);
      List<String> cells = new ArrayList<>(window(tracker, sites, hertz, steps).cells());
      cells.add(Long.toString((bytes(sites) - before) / steps));
      table.row(Integer.toString(number), cells);
    }
    double worst = 0;
    for (Running at : sites) {
      try (var consumer = new EstimateConsumer(tracker, at.site(), Live.fromStart(at.client()))) {
        int agents = at.site().agents().size();
        worst = Math.max(worst, Answers.check(workload, at.sensors().sent(), agents, consumer));
      }
    }
    System.out.println(MarkdownTable.cell("%nThe worst relative error is %.0e.", worst));
  }

  private static Latencies window(Tracker tracker, List<Running> sites, double hertz, int steps) {
    List<Sensors> sensors = sites.stream().map(Running::sensors).toList();
    long first = sensors.get(0).sent();
    AtomicLongArray sentNanos = new AtomicLongArray(steps);
    AtomicLongArray tookNanos = new AtomicLongArray(steps);
    List<CompletableFuture<Void>> readers = new ArrayList<>();
    for (Running at : sites) {
      EstimateConsumer consumer = new EstimateConsumer(tracker, at.site(), at.client());
      Runnable read =
          () -> {
            try (consumer) {
              for (long left = (long) steps * at.site().agents().size(); left > 0; ) {
                for (Estimate estimate : Estimating.next(consumer)) {
                  int step = (int) (estimate.getStep() - first);
                  tookNanos.accumulateAndGet(
                      step, System.nanoTime() - sentNanos.get(step), Math::max);
                  left--;
                }
              }
            }
          };
      readers.add(CompletableFuture.runAsync(read, task -> new Thread(task).start()));
    }
    Latencies.pace(sensors, hertz, sentNanos);
    readers.forEach(CompletableFuture::join);
    return Latencies.of(
        IntStream.range(0, steps).mapToDouble(i -> tookNanos.get(i) / 1e6).toArray());
  }

  /** The values of all records on both link topics, hellos included. */
  private static long bytes(List<Running> sites) {
    return sites.stream().mapToLong(at -> at.instance().status().links().get(0).sentBytes()).sum();
  }
}
