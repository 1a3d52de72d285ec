package io.lstrack.cli.internal;

import io.lstrack.cli.internal.FileRun.Job;
import io.lstrack.core.Simulation.Outcome;
import io.lstrack.core.internal.files.Row;
import io.lstrack.core.internal.protocol.MemoryNetwork;
import io.lstrack.core.internal.protocol.Plan;
import io.lstrack.streams.internal.Records;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Runs a file through the agents in memory. */
@Command(
    name = "simulate",
    description = "Run a file of readings through the same agents, without a broker.")
final class SimulateCommand implements Runnable {
  @Mixin FileRun files = new FileRun();

  @Override
  public void run() {
    files.run(SimulateCommand::simulate);
  }

  private static void simulate(Job job) {
    Plan plan = new Plan(job.tracker());
    MemoryNetwork network = new MemoryNetwork(plan);
    List<Row> step = new ArrayList<>();
    for (Row row : job.readings()) {
      if (!step.isEmpty() && step.get(0).step() != row.step()) {
        runStep(job, network, step);
        step.clear();
      }
      if (job.results().unread()) {
        return;
      }
      step.add(row);
    }
    runStep(job, network, step);
  }

  private static void runStep(Job job, MemoryNetwork network, List<Row> rows) {
    Instant time = job.tracker().timeline().timeOf(rows.get(0).step());
    Outcome outcome = network.observe(time, rows.stream().map(Row::values).toList());
    Results results = job.results();
    if (!outcome.estimates().isEmpty()) {
      results.step(outcome.estimates().stream().map(e -> Records.toRecord(e, "")).toList());
    }
    outcome
        .rejections()
        .forEach(r -> results.reject(r.reason().label(), r.sensor(), r.time(), r.detail()));
  }
}
