package io.lstrack.cli.internal.init;

import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;

/** Runs {@code init} as a user would, and loads what it wrote. */
final class Init {
  private Init() {}

  static Tracker from(Path source, String text, String... flags) throws IOException {
    Files.writeString(source, text);
    Path out = source.resolveSibling("out");
    List<String> args = new ArrayList<>(List.of(source.toString(), "--dir", out.toString()));
    args.addAll(List.of(flags));
    InitCommand command = new InitCommand();
    new CommandLine(command)
        .setErr(new PrintWriter(Writer.nullWriter()))
        .parseArgs(args.toArray(String[]::new));
    command.run();
    return Tracker.load(out.resolve("tracker.yaml"));
  }

  static Sensor sensor(Tracker tracker, String name) {
    return tracker.model().sensors().stream()
        .filter(sensor -> sensor.name().equals(name))
        .findAny()
        .orElseThrow();
  }

  /** A sensor's coefficients, in the order of the unknowns. */
  static double[] row(Tracker tracker, String name) {
    Sensor sensor = sensor(tracker, name);
    return tracker.model().unknowns().stream()
        .mapToDouble(unknown -> sensor.coefficients().getOrDefault(unknown, 0.0))
        .toArray();
  }
}
