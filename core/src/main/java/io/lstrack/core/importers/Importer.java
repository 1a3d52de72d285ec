package io.lstrack.core.importers;

import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.internal.input.text.TextFile;
import io.lstrack.core.internal.support.Limits;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Makes a model from a MATPOWER case, a Matrix Market matrix or a list of stations, as {@code
 * lstrack init} does. The kind of file is told from its content.
 *
 * <pre>{@code
 * Tracker tracker =
 *     new Importer().agents(4).read(Path.of("case118.m")).tracker("grid", Timeline.hertz(30)).build();
 * }</pre>
 */
public final class Importer {
  private static final Pattern MATRIX_MARKET = Pattern.compile("(?im)^\\h*%+\\h*MatrixMarket");
  private static final Pattern MATPOWER =
      Pattern.compile("(?m)^\\h*(function\\h.*=|(\\w+\\.)?(baseMVA|bus)\\h*=)");

  private OptionalInt agents = OptionalInt.empty();
  private @Nullable Integer degree;
  private boolean zeroInjections;
  private FileOptions options = FileOptions.DEFAULTS;

  /** An importer that takes all that it can from the file. */
  public Importer() {}

  /** Splits the sensors among so many agents, whatever the file says. */
  public Importer agents(int count) {
    if (count < 1 || count > Limits.AGENTS) {
      throw new BadInputException("--agents must be from 1 to " + Limits.AGENTS);
    }
    agents = OptionalInt.of(count);
    return this;
  }

  /** Sets the degree of the surface that is fitted to stations. */
  public Importer degree(int degree) {
    this.degree = degree;
    return this;
  }

  /** Makes the injection at each bus without load or generator an exact, constant 0. */
  public Importer zeroInjections(boolean on) {
    zeroInjections = on;
    return this;
  }

  /** States the file's encoding, or the decimal mark of a list of stations. */
  public Importer options(FileOptions options) {
    this.options = options;
    return this;
  }

  /**
   * Reads a file, or standard input for {@code -}.
   *
   * @throws BadInputException with the file, the line and the cause, if it is at fault
   */
  public ImportedModel read(Path source) {
    try (TextFile file = new TextFile(source, options.encoding(), "name it with --encoding")) {
      String start = file.start(1 << 16);
      if (start.startsWith("MATLAB ")) {
        throw file.problem("it is a binary MAT-file; write the case as a .m file with savecase");
      }
      boolean matrix = MATRIX_MARKET.matcher(start).find() || hasExtension(source, "mtx");
      boolean grid = !matrix && (MATPOWER.matcher(start).find() || hasExtension(source, "m"));
      if (zeroInjections && !grid) {
        throw file.problem("--zero-injections is for MATPOWER cases only");
      }
      if (!matrix && !grid) {
        return new Surface(Stations.read(file, options.decimalMark())).toModel(degree, agents);
      }
      if (degree != null || options.decimalMark() != null) {
        throw file.problem("--degree and --decimal-mark are for lists of stations only");
      }
      return matrix
          ? MatrixMarket.read(file, agents)
          : new DcGrid(MatpowerCase.read(file, zeroInjections)).toModel(agents);
    }
  }

  private static boolean hasExtension(Path source, String extension) {
    return source.toString().matches("(?is).*\\." + extension + "(\\.gz)?");
  }
}
