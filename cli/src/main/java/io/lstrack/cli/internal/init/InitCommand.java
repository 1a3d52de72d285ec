package io.lstrack.cli.internal.init;

import static io.lstrack.cli.internal.ReadingFlags.flag;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Model;
import io.lstrack.core.internal.Limits;
import io.lstrack.core.internal.files.Durations;
import io.lstrack.core.internal.files.ReadingOptions.DecimalMark;
import io.lstrack.core.internal.files.TextFile;
import io.lstrack.core.internal.files.Words;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Pattern;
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
  private static final Pattern MATRIX_MARKET = Pattern.compile("(?im)^\\h*%+\\h*MatrixMarket");
  private static final Pattern MATPOWER =
      Pattern.compile("(?m)^\\h*(function\\h.*=|(\\w+\\.)?(baseMVA|bus)\\h*=)");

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
    Starter starter = read();
    starter.check(trackerName, flag("--period", period.strip(), Durations::period));
    try {
      for (Path target : List.of(yaml, csv)) {
        checkFree(target);
      }
      Files.createDirectories(directory.toAbsolutePath());
      try (Writer out = Files.newBufferedWriter(csv)) {
        starter.writeModel(out);
      }
      Files.writeString(yaml, starter.yaml(trackerName, period.strip()));
    } catch (IOException e) {
      throw new BadInputException(
          "cannot write to %s: check that it is a directory, writable and not full"
              .formatted(directory.toAbsolutePath()),
          e);
    }
    Model model = starter.model();
    PrintWriter err = spec.commandLine().getErr();
    err.printf(
        "Wrote %s and %s (sensors: %d, unknowns: %d, agents: %d).%n",
        yaml, csv, model.sensors().size(), model.unknowns().size(), model.agents().size());
    starter.notes().forEach(err::println);
    err.println("Next: lstrack check " + yaml);
    err.flush();
  }

  private Starter read() {
    if (agents != null && (agents < 1 || agents > Limits.AGENTS)) {
      throw new BadInputException("--agents must be from 1 to " + Limits.AGENTS);
    }
    OptionalInt count = agents == null ? OptionalInt.empty() : OptionalInt.of(agents);
    try (TextFile file =
        new TextFile(
            source,
            encoding == null ? null : flag("--encoding", encoding, Words::encoding),
            "name it with --encoding")) {
      String start = file.start(1 << 16);
      if (start.startsWith("MATLAB ")) {
        throw file.problem("it is a binary MAT-file; write the case as a .m file with savecase");
      }
      boolean matrix = MATRIX_MARKET.matcher(start).find() || hasExtension("mtx");
      if (!matrix && !MATPOWER.matcher(start).find() && !hasExtension("m")) {
        DecimalMark mark =
            decimalMark == null
                ? null
                : flag(
                    "--decimal-mark", decimalMark, word -> Words.choice(word, DecimalMark.class));
        return new Surface(Stations.read(file, mark)).starter(degree, count);
      }
      if (degree != null || decimalMark != null) {
        throw file.problem("--degree and --decimal-mark are for lists of stations only");
      }
      return matrix
          ? MatrixMarket.read(file, count)
          : new DcGrid(MatpowerCase.read(file)).starter(count);
    }
  }

  private boolean hasExtension(String extension) {
    return source.toString().matches("(?is).*\\." + extension + "(\\.gz)?");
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
