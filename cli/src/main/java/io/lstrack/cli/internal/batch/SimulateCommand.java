package io.lstrack.cli.internal.batch;

import io.lstrack.cli.internal.batch.FileRun.Job;
import io.lstrack.core.Simulation;
import io.lstrack.core.Simulation.Outcome;
import io.lstrack.core.readings.Row;
import io.lstrack.streams.internal.topology.RecordCodec;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs a file through the agents in memory. */
@Command(
    name = "simulate",
    description = "Run a file of readings through the same agents, without a broker.")
public final class SimulateCommand implements Runnable {
  @Mixin FileRun files = new FileRun();

  @Option(
      names = "--with",
      paramLabel = "TRACKER.yaml",
      description =
          "Another site's settings, if each has only its own rows. Give it once per file.")
  List<Path> otherSites = new ArrayList<>();

  @Override
  public void run() {
    files.run(otherSites, SimulateCommand::simulate);
  }

  private static void simulate(Job job) {
    Simulation simulation = new Simulation(job.trackers().files());
    job.trackers().changes().forEach(it -> simulation.apply(it.time(), it.tracker()));
    List<Row> step = new ArrayList<>();
    for (Row row : job.readings()) {
      if (!step.isEmpty() && step.get(0).step() != row.step()) {
        runStep(job, simulation, step);
        step.clear();
      }
      if (job.results().isUnwanted()) {
        return;
      }
      step.add(row);
    }
    runStep(job, simulation, step);
  }

  private static void runStep(Job job, Simulation simulation, List<Row> rows) {
    Instant time = job.trackers().files().get(0).timeline().timeOf(rows.get(0).step());
    Outcome outcome = simulation.observe(time, rows.stream().map(Row::values).toList());
    Results results = job.results();
    if (!outcome.estimates().isEmpty()) {
      results.step(outcome.estimates().stream().map(e -> RecordCodec.toRecord(e, "")).toList());
    }
    outcome
        .rejections()
        .forEach(r -> results.reject(r.reason().label(), r.sensor(), r.time(), r.detail()));
  }
}
