package io.lstrack.benchmarks.kafka;

import picocli.CommandLine.Option;

/** The variations on a case that hold for all contenders. */
final class WorkloadFlags {
  @Option(
      names = "--defaults",
      description =
          "Keep the case's model, period and law, and leave all else at its default, such as the"
              + " graph and the bandwidth.")
  boolean defaults;

  @Option(names = "--record-per-reading", description = "Send each reading in its own record.")
  boolean recordPerReading;

  @Option(
      names = "--noise",
      description = "In place of the case's readings, make some up with noise of each sigma.")
  boolean noise;

  Workload apply(Workload stated) {
    Workload given = noise ? Workload.synthetic(stated.tracker()) : stated;
    Workload workload =
        defaults ? given.modelOnly().with(builder -> builder.law(given.tracker().law())) : given;
    return recordPerReading ? workload.withRecordPerReading() : workload;
  }
}
