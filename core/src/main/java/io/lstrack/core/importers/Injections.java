package io.lstrack.core.importers;

import io.lstrack.core.BadInputException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Finds the buses of a MATPOWER case at which power can enter or leave the grid. Equipment that is
 * out of service counts, since it may be switched on while the tracker runs.
 */
final class Injections {
  // Columns, under MATPOWER's names but counted from 0. A shunt's BS draws no real power.
  private static final int PD = 2;
  private static final int QD = 3;
  private static final int GS = 4;

  /** Columns of mpc.gen by name, such as {@code (k, [PG, QG])}, with its bus not among them. */
  private static final Pattern NOT_THE_BUS =
      Pattern.compile("\\(.*,\\h*(?!.*GEN_BUS)([A-Z][A-Z_\\d]+|\\[[A-Z][A-Z_\\d,\\h]*])\\h*\\)");

  /** Loads times a factor, such as {@code mpc.bus(:, PD) / 1e3}, so that 0 stays 0. */
  private static final Pattern SCALED_LOADS =
      Pattern.compile(
          "(\\w+\\.)?bus\\h*\\(\\h*:\\h*,[\\[\\]\\h,PQD]+\\)\\h*\\.?[*/](\\d[eE][-+]|[^-+;])+(;.*)?");

  private final Set<Long> buses = new HashSet<>();

  /** Whether anything at this bus can feed or draw real power. */
  boolean canOccurAt(long bus) {
    return buses.contains(bus);
  }

  /** Takes a row of mpc.bus. The reference bus takes up whatever the others leave over. */
  void bus(MatpowerCase.Bus bus, List<String> row) {
    if (bus.isReference()
        || Tokens.number("the load", row.get(PD)) != 0
        || Tokens.number("the reactive load", row.get(QD)) != 0
        || Tokens.number("the shunt", row.get(GS)) != 0) {
      buses.add(bus.number());
    }
  }

  /** The readers of the tables whose rows start with the buses that they are connected to. */
  Map<String, Consumer<List<String>>> equipment() {
    return Map.of(
        "gen", row -> connect(row, 1),
        "storage", row -> connect(row, 1),
        "dcline", row -> connect(row, 2));
  }

  /** Whether code that sets a part of a generator's row leaves the generator where it is. */
  static boolean keepsGeneratorsInPlace(String part) {
    return NOT_THE_BUS.matcher(part).matches();
  }

  /** Whether code that sets loads to this value leaves the buses without load as they are. */
  static boolean keepsZeroLoads(String value) {
    return SCALED_LOADS.matcher(value).matches();
  }

  private void connect(List<String> row, int ends) {
    if (row.size() < ends) {
      throw new BadInputException("a DC line needs a bus at each end");
    }
    row.subList(0, ends).forEach(token -> buses.add(Tokens.whole("the bus number", token)));
  }
}
