package io.lstrack.core.importers;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Model;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.text.Durations;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;

/**
 * What an {@link Importer} makes of a file.
 *
 * @param model the sensors and the unknowns
 * @param links the pairs of agents that are neighbours, or none for the default graph
 * @param notes sentences that say what the sensors and unknowns mean
 */
public record ImportedModel(Model model, List<List<String>> links, List<String> notes) {

  /** Starts a tracker with this model and these links. */
  public Tracker.Builder tracker(String name, Timeline timeline) {
    Tracker.Builder builder = Tracker.builder(name, model, timeline);
    return links.isEmpty() ? builder : builder.graph(links);
  }

  /**
   * Writes {@code tracker.yaml} and {@code model.csv} into a folder, in place of any that are
   * there.
   *
   * @param period as {@code tracker.yaml} has it, such as {@code 5m} or {@code 30Hz}
   * @throws BadInputException if the files would not load; nothing is written then
   */
  public void write(Path folder, String name, String period) throws IOException {
    tracker(name, Durations.period(period)).build();
    Files.createDirectories(folder.toAbsolutePath());
    ModelWriter writer = new ModelWriter(model);
    try (Writer out = Files.newBufferedWriter(folder.resolve("model.csv"))) {
      writer.write(out);
    }
    Files.writeString(
        folder.resolve("tracker.yaml"),
        yaml(name, writer.columnsKey(), period) + (writer.isWide() ? "" : unknownsKey()));
  }

  private String yaml(String name, String columnsKey, String period) {
    StringBuilder yaml = new StringBuilder();
    notes.forEach(note -> yaml.append("# ").append(note).append('\n'));
    yaml.append("name: %s\nmodel: model.csv\n%speriod: %s\n".formatted(name, columnsKey, period));
    if (!links.isEmpty()) {
      yaml.append("graph:\n");
      links.forEach(link -> yaml.append("  - [").append(String.join(", ", link)).append("]\n"));
    }
    return yaml.toString();
  }

  /** The long form names an unknown only in its sensors' rows, which the user may delete. */
  private String unknownsKey() {
    StringBuilder yaml =
        new StringBuilder(
            "# With this list, check names an unknown that has lost its last sensor.\nunknowns: [");
    for (int j = 0; j < model.unknowns().size(); j++) {
      String name = model.unknowns().get(j);
      yaml.append(j % 8 == 0 ? "\n  " : " ")
          .append(name.matches("\\w+") ? name : "'" + name.replace("'", "''") + "'")
          .append(',');
    }
    return yaml.append("\n  ]\n").toString();
  }

  /** The number of agents that was asked for, or else the usual one, to share so many things. */
  static int agents(OptionalInt asked, int usual, int count, String things) {
    if (asked.orElse(0) > count) {
      throw new BadInputException(
          "--agents %d is more than the number of %s, %d"
              .formatted(asked.getAsInt(), things, count));
    }
    return asked.orElse(Math.min(usual, count));
  }
}
