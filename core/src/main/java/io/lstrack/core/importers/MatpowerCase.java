package io.lstrack.core.importers;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.Limits;
import io.lstrack.core.internal.text.TextFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The part of a MATPOWER case that is in service, as far as a DC model needs it. */
final class MatpowerCase {
  // Columns, under MATPOWER's names but counted from 0.
  private static final int BUS_I = 0;
  private static final int BUS_TYPE = 1;
  private static final int BUS_AREA = 6;
  private static final int F_BUS = 0;
  private static final int T_BUS = 1;
  private static final int BR_X = 3;
  private static final int TAP = 8;
  private static final int SHIFT = 9;
  private static final int BR_STATUS = 10;

  private static final int REFERENCE = 3;
  private static final int ISOLATED = 4;

  private static final Pattern LOADS_ONLY =
      Pattern.compile("\\(\\h*:\\h*,[\\[\\h,]*([PQ]D[\\]\\h,]*)+\\)");

  private final Map<Long, Bus> buses = new LinkedHashMap<>();
  private final List<Branch> branches = new ArrayList<>();
  private final @Nullable Injections injections;
  private int branchRows;
  private double baseMva;

  record Bus(long number, long type, long area) {
    boolean isReference() {
      return type == REFERENCE;
    }
  }

  /**
   * A line or a transformer.
   *
   * @param row its place in the file's table, from 1
   * @param reactance per unit, times the tap ratio
   */
  record Branch(int row, Bus from, Bus to, double reactance, boolean shifts) {}

  private MatpowerCase(@Nullable Injections injections) {
    this.injections = injections;
  }

  /** Loads and generators are read, and can be at fault, only if zero injections are wanted. */
  static MatpowerCase read(TextFile file, boolean zeroInjections) {
    MatpowerCase grid = new MatpowerCase(zeroInjections ? new Injections() : null);
    Map<String, Consumer<List<String>>> readers =
        new HashMap<>(Map.of("baseMVA", grid::base, "bus", grid::bus, "branch", grid::branch));
    if (grid.injections != null) {
      readers.putAll(grid.injections.equipment());
    }
    MatlabMatrices.read(file, readers, Set.of("dcline", "storage"), grid::isHarmless);
    if (grid.branches.isEmpty()) {
      throw file.problem("no branch is in service");
    }
    return grid;
  }

  double baseMva() {
    return baseMva;
  }

  List<Branch> branches() {
    return branches;
  }

  /** Whether the bus's injection is known to be 0. None is, unless that was asked for. */
  boolean hasZeroInjection(Bus bus) {
    return injections != null && !injections.canOccurAt(bus.number());
  }

  /** Several published cases rescale their loads, or set their generators' limits. */
  private boolean isHarmless(MatlabMatrices.Change change) {
    if (change.matrix().equals("gen")) {
      return Injections.keepsGeneratorsInPlace(change.part());
    }
    return LOADS_ONLY.matcher(change.part()).matches()
        && (injections == null || Injections.keepsZeroLoads(change.value()));
  }

  private void base(List<String> row) {
    baseMva = Tokens.number("baseMVA", row.get(0));
    if (baseMva <= 0) {
      throw new BadInputException("baseMVA must be positive");
    }
  }

  private void bus(List<String> row) {
    requireColumns("bus", row, BUS_AREA);
    Bus bus =
        new Bus(
            Tokens.whole("the bus number", row.get(BUS_I)),
            Tokens.whole("the bus type", row.get(BUS_TYPE)),
            Tokens.whole("the area", row.get(BUS_AREA)));
    if (buses.put(bus.number(), bus) != null) {
      throw new BadInputException("bus " + bus.number() + " appears twice");
    }
    if (injections != null) {
      injections.bus(bus, row);
    }
    Limits.check("unknowns (bus angles)", buses.size() - 1L, Limits.UNKNOWNS);
  }

  private void branch(List<String> row) {
    requireColumns("branch", row, BR_STATUS);
    branchRows++;
    Bus from = end(row.get(F_BUS));
    Bus to = end(row.get(T_BUS));
    if (Tokens.whole("the status", row.get(BR_STATUS)) == 0
        || from.type() == ISOLATED
        || to.type() == ISOLATED) {
      return;
    }
    if (from.equals(to)) {
      throw new BadInputException("the branch has bus " + from.number() + " at both ends");
    }
    double tap = Tokens.number("the tap ratio", row.get(TAP));
    double reactance = Tokens.number("the reactance", row.get(BR_X)) * (tap == 0 ? 1 : tap);
    if (reactance == 0) {
      throw new BadInputException(
          "the branch has no reactance, so angles say nothing about its flow; merge its buses");
    }
    boolean shifts = Tokens.number("the shift", row.get(SHIFT)) != 0;
    branches.add(new Branch(branchRows, from, to, reactance, shifts));
    Limits.check("sensors (meters)", (long) buses.size() + branches.size(), Limits.SENSORS);
  }

  private Bus end(String token) {
    long number = Tokens.whole("the bus number", token);
    Bus bus = buses.get(number);
    if (bus == null) {
      throw new BadInputException("bus " + number + " is not in an mpc.bus above this line");
    }
    return bus;
  }

  private static void requireColumns(String kind, List<String> row, int last) {
    if (row.size() <= last) {
      throw new BadInputException(
          "a %s needs at least %d values, not %d".formatted(kind, last + 1, row.size()));
    }
  }
}
