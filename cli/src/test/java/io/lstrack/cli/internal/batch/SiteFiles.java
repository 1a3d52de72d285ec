package io.lstrack.cli.internal.batch;

import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Splits a tracker into one file per agent, each a site that holds only its own rows. */
public final class SiteFiles {
  private SiteFiles() {}

  /** The arguments for {@code simulate}. The tracker must state its graph, and not its sites. */
  public static List<Object> split(Path trackerFile, Path readings, Path folder)
      throws IOException {
    Model model = Tracker.load(trackerFile).model();
    String settings =
        Files.readString(trackerFile).replaceAll("(?m)^(model|unknowns):.*$", "")
            + "\nunknowns: "
            + model.unknowns()
            + model.agents().stream()
                .map(agent -> agent + ": [" + agent + "]")
                .collect(Collectors.joining(", ", "\nsites: {", "}\n"));
    List<Object> arguments = new ArrayList<>();
    for (String agent : model.agents()) {
      StringBuilder rows = new StringBuilder("sensor,agent,sigma,unknown,coefficient\n");
      for (Sensor row : model.sensors().stream().filter(it -> it.agent().equals(agent)).toList()) {
        row.coefficients()
            .forEach(
                (unknown, a) ->
                    rows.append(
                        "%s,%s,%s,%s,%s\n".formatted(row.name(), agent, row.sigma(), unknown, a)));
      }
      Files.writeString(folder.resolve(agent + ".csv"), rows);
      Path file =
          Files.writeString(
              folder.resolve(agent + ".yaml"), settings + "model: " + agent + ".csv\n");
      arguments.addAll(arguments.isEmpty() ? List.of(file, readings) : List.of("--with", file));
    }
    return arguments;
  }
}
