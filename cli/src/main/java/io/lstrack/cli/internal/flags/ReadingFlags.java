package io.lstrack.cli.internal.flags;

import io.lstrack.cli.internal.output.Progress;
import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.FileOptions.Column;
import io.lstrack.core.FileOptions.DateOrder;
import io.lstrack.core.FileOptions.DecimalMark;
import io.lstrack.core.FileOptions.EpochUnit;
import io.lstrack.core.FileOptions.RepeatedHour;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.text.Spelling;
import io.lstrack.core.internal.support.Names;
import io.lstrack.core.readings.ReadingsFile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that reads a file of readings. */
public final class ReadingFlags {
  @Option(
      names = "--time-zone",
      paramLabel = "ZONE",
      description = "Zone of times that name none, such as Europe/Paris or +01:00 (default: UTC).")
  private String timeZone = "Z";

  @Option(
      names = "--repeated-hour",
      paramLabel = "WHICH",
      description = "Local times that occur twice when clocks go back: in-order, earlier or later.")
  private @Nullable String repeatedHour;

  @Option(
      names = "--date-order",
      paramLabel = "ORDER",
      description = "For dates like 03/04/2021: day-first, month-first or year-first.")
  private @Nullable String dateOrder;

  @Option(
      names = "--epoch-unit",
      paramLabel = "UNIT",
      description = "What times that are bare numbers count since 1970: s, ms, us or ns.")
  private @Nullable String epochUnit;

  @Option(
      names = "--decimal-mark",
      paramLabel = "MARK",
      description = "For numbers like 1,234: point or comma.")
  private @Nullable String decimalMark;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The file's encoding, if not UTF-8, UTF-16 or Windows-1252.")
  private @Nullable String encoding;

  @Option(
      names = "--first-year",
      paramLabel = "YEAR",
      description = "The earliest year that two digits stand for, such as 1940.")
  private @Nullable Integer firstYear;

  @Option(
      names = "--column",
      paramLabel = "ROLE=NAME",
      description = "The column for time, date, step, sensor or value. It may be repeated.")
  private Map<String, String> columns = new LinkedHashMap<>();

  @Option(
      names = "--missing",
      paramLabel = "MARKER",
      description = "What stands for a missing reading, such as -999. It may be repeated.")
  private List<String> missing = new ArrayList<>();

  @Option(
      names = "--skip-unknown",
      description = "Pass over columns and sensors that the model lacks.")
  private boolean skipUnknown;

  /** What the flags state. */
  public FileOptions options() {
    Map<Column, String> byRole = new EnumMap<>(Column.class);
    columns.forEach(
        (role, name) ->
            byRole.put(flag("--column", role, word -> Spelling.choice(word, Column.class)), name));
    return new FileOptions(
        zone(),
        parse("--date-order", dateOrder, word -> Spelling.choice(word, DateOrder.class)),
        parse("--decimal-mark", decimalMark, word -> Spelling.choice(word, DecimalMark.class)),
        parse("--encoding", encoding, Spelling::encoding),
        parse("--epoch-unit", epochUnit, word -> Spelling.choice(word, EpochUnit.class)),
        parse("--repeated-hour", repeatedHour, word -> Spelling.choice(word, RepeatedHour.class)),
        firstYear,
        byRole,
        missing,
        skipUnknown);
  }

  /** Reads and checks the files, with a progress bar, and prints what there is to note. */
  public ReadingsFile open(List<Path> files, Tracker tracker, PrintWriter err) {
    FileOptions options = options();
    long size = files.stream().mapToLong(file -> file.toFile().length()).sum();
    ReadingsFile readings;
    try (Progress progress = Progress.ofBytes("Reading", size > 0 ? size : -1)) {
      readings = ReadingsFile.open(files, tracker, options, progress::stepTo);
    }
    readings.notes().forEach(warningsTo(err));
    return readings;
  }

  /** Prints what there is to say of a file that is used all the same. */
  public static Consumer<String> warningsTo(PrintWriter err) {
    return text -> err.printf("Warning: %s%n", text).flush();
  }

  private ZoneId zone() {
    try {
      return ZoneId.of(timeZone);
    } catch (DateTimeException e) {
      String advice =
          Spelling.suggestion(timeZone, ZoneId.getAvailableZoneIds().stream().sorted().toList());
      throw new BadInputException(
          "--time-zone: %s is not a zone, such as Europe/Paris or +01:00%s"
              .formatted(Names.quote(timeZone), advice),
          e);
    }
  }

  /** Parses a flag's value, and names the flag if that fails. */
  public static <T> T flag(String flag, String value, Function<String, T> parser) {
    try {
      return parser.apply(value);
    } catch (BadInputException e) {
      throw new BadInputException(flag + ": " + e.getMessage(), e);
    }
  }

  private static <T> @Nullable T parse(
      String flag, @Nullable String value, Function<String, T> parser) {
    return value == null ? null : flag(flag, value, parser);
  }
}
