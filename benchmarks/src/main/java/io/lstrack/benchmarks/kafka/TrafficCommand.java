package io.lstrack.benchmarks.kafka;

import io.lstrack.benchmarks.plot.MarkdownTable;
import io.lstrack.core.Model;
import io.lstrack.core.Site;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.TrackerSerdes;
import io.lstrack.streams.internal.metrics.Activity;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.Serde;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/**
 * Splits the agents into two sites and counts the bytes of the record values that cross between
 * them. The central solver sits at the first site: the second's readings go there, and the estimate
 * comes back.
 */
@Command(
    name = "traffic",
    description = "Bytes between two sites per step, beside a central solver.")
public final class TrafficCommand implements Runnable {
  private static final int STEPS = 20;

  @Parameters(paramLabel = "CASE", description = "Folders with tracker.yaml and readings.csv.")
  List<Path> folders = new ArrayList<>();

  @Mixin BrokerFlags broker = new BrokerFlags();

  @Override
  public void run() {
    List<Workload> workloads = new ArrayList<>(folders.stream().map(Workload::of).toList());
    for (int sensors : new int[] {200, 2_000, 20_000}) {
      workloads.add(Workload.synthetic(Workload.dense(sensors, 8, 2).build()));
    }
    broker.run(
        client -> {
          MarkdownTable table =
              MarkdownTable.start(
                  List.of("case", "sensors × unknowns", "lstrack, bytes", "central solver, bytes"));
          for (Workload workload : workloads) {
            table.row(
                workload.tracker().name(),
                measure(broker.partitioned(workload).inTwoSites(), client));
          }
        });
  }

  private static List<String> measure(Workload workload, Map<String, Object> client) {
    Model model = workload.tracker().model();
    try (Product product = new Product(workload, client);
        CentralSolver central = CentralSolver.publishingOnce(workload, client)) {
      long before = product.count(Activity::bytesToOtherSites);
      // One at a time, as a live stream brings them.
      for (int step = 0; step < STEPS; step++) {
        product.runSteps(1);
      }
      int estimate = central.solve(0, new double[model.sensors().size()], 0).get(0).value().length;
      int observation = observationBytes(workload, client);
      return List.of(
          model.sensors().size() + " × " + model.unknowns().size(),
          Long.toString((product.count(Activity::bytesToOtherSites) - before) / STEPS),
          Integer.toString(observation + estimate));
    }
  }

  private static int observationBytes(Workload workload, Map<String, Object> client) {
    Site remote = workload.tracker().site("second");
    Map<String, Double> all = new HashMap<>(workload.at(remote).readings().apply(0));
    try (Serde<Observation> serde = TrackerSerdes.observations(client)) {
      return serde
          .serializer()
          .serialize(remote.observationsTopic(), new Observation(Instant.now(), all))
          .length;
    }
  }
}
