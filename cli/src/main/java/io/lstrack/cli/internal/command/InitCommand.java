package io.lstrack.cli.internal.command;

import static io.lstrack.cli.internal.flags.ReadingFlags.flag;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.FileOptions.DecimalMark;
import io.lstrack.core.Model;
import io.lstrack.core.importers.ImportedModel;
import io.lstrack.core.importers.Importer;
import io.lstrack.core.internal.input.text.Durations;
import io.lstrack.core.internal.input.text.Spelling;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Writes a starter {@code tracker.yaml} and {@code model.csv}. */
@Command(
    name = "init",
    description =
        "Write a starter tracker from a MATPOWER case, a Matrix Market matrix or a station list.")
@SuppressWarnings("NullAway.Init")
public final class InitCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "The case, matrix or list; - for standard input.")
  private Path source;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Where to write tracker.yaml and model.csv (default: here).")
  private Path directory = Path.of("");

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "The tracker's name (default: the file's).")
  private @Nullable String name;

  @Option(
      names = "--period",
      paramLabel = "PERIOD",
      description = "Time between steps, such as 5m or 30Hz (default: 1s).")
  private String period = "1s";

  @Option(
      names = "--agents",
      paramLabel = "N",
      description = "Split the sensors among so many agents, whatever the file says.")
  private @Nullable Integer agents;

  @Option(
      names = "--zero-injections",
      description = "MATPOWER: make each bus without load or generator an exact balance.")
  private boolean zeroInjections;

  @Option(
      names = "--degree",
      paramLabel = "D",
      description = "Stations: the surface's degree (default: 2, or less if they are few).")
  private @Nullable Integer degree;

  @Option(
      names = "--decimal-mark",
      paramLabel = "MARK",
      description = "Stations: point or comma, for numbers like 1,234.")
  private @Nullable String decimalMark;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The file's encoding, if not UTF-8, UTF-16 or Windows-1252.")
  private @Nullable String encoding;

  @Option(names = "--force", description = "Overwrite tracker.yaml and model.csv.")
  private boolean force;

  @Override
  public void run() {
    Path yaml = directory.resolve("tracker.yaml");
    Path csv = directory.resolve("model.csv");
    String trackerName = name != null ? name : nameOf(source);
    ImportedModel imported = importer().read(source);
    // Parsed here only so that a bad value is blamed on its flag.
    flag("--period", period.strip(), Durations::period);
    try {
      for (Path target : List.of(yaml, csv)) {
        checkFree(target);
      }
      imported.write(directory, trackerName, period.strip());
    } catch (IOException e) {
      throw new BadInputException(
          "cannot write to %s: check that it is a directory, writable and not full"
              .formatted(directory.toAbsolutePath()),
          e);
    }
    Model model = imported.model();
    PrintWriter err = spec.commandLine().getErr();
    err.printf(
        "Wrote %s and %s (sensors: %d, unknowns: %d, agents: %d).%n",
        yaml, csv, model.sensors().size(), model.unknowns().size(), model.agents().size());
    imported.notes().forEach(err::println);
    err.println("Next: lstrack check " + yaml);
    err.flush();
  }

  private Importer importer() {
    Importer importer = new Importer().zeroInjections(zeroInjections);
    if (agents != null) {
      importer.agents(agents);
    }
    if (degree != null) {
      importer.degree(degree);
    }
    FileOptions options = FileOptions.DEFAULTS;
    if (encoding != null) {
      options = options.withEncoding(flag("--encoding", encoding, Spelling::encoding));
    }
    if (decimalMark != null) {
      options =
          options.withDecimalMark(
              flag(
                  "--decimal-mark", decimalMark, word -> Spelling.choice(word, DecimalMark.class)));
    }
    return importer.options(options);
  }

  private void checkFree(Path target) throws IOException {
    if (Files.exists(target) && Files.exists(source) && Files.isSameFile(target, source)) {
      throw new BadInputException(target + " is the file being read; choose another --dir");
    }
    if (!force && Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
      throw new BadInputException(target + " exists; choose another --dir, or pass --force");
    }
  }

  private static String nameOf(Path file) {
    String stem =
        String.valueOf(file.getFileName())
            .replaceFirst("\\..*", "")
            .replaceAll("[^A-Za-z0-9_]+", "-")
            .replaceAll("^[-_]+|-$", "");
    return stem.isEmpty() ? "tracker" : stem.substring(0, Math.min(stem.length(), 100));
  }
}
