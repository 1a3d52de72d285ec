package io.lstrack.core.importers;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.input.matlab.Script;
import io.lstrack.core.internal.input.matlab.Script.Row;
import io.lstrack.core.internal.input.text.TextFile;
import io.lstrack.core.internal.support.Limits;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The part of a MATPOWER case that is in service, as far as a DC model needs it. */
final class MatpowerCase {
  // Columns, under MATPOWER's names but counted from 0.
  private static final int BUS_I = 0;
  private static final int BUS_TYPE = 1;
  private static final int PD = 2;
  private static final int QD = 3;
  private static final int GS = 4;
  private static final int BUS_AREA = 6;
  private static final int F_BUS = 0;
  private static final int T_BUS = 1;
  private static final int BR_X = 3;
  private static final int TAP = 8;
  private static final int SHIFT = 9;
  private static final int BR_STATUS = 10;

  private static final int REFERENCE = 3;
  private static final int ISOLATED = 4;

  /** What MATPOWER's functions return, in order. A number after a name restarts the count. */
  private static final Map<String, Map<String, Integer>> INDICES =
      Map.of(
          "idx_bus",
              counted(
                  "PQ PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX"
                      + " VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
          "idx_brch",
              counted(
                  "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT"
                      + " QT MU_SF MU_ST ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX"),
          "idx_gen",
              counted(
                  "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX"
                      + " MU_QMIN PC1=11 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30"
                      + " RAMP_Q APF"));

  private final Map<Long, Bus> buses = new LinkedHashMap<>();
  private final List<Branch> branches = new ArrayList<>();

  /**
   * The buses at which power can enter or leave, if that was asked for. Equipment that is out of
   * service counts, since it may be switched on while the tracker runs.
   */
  private final @Nullable Set<Long> injecting;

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

  private MatpowerCase(boolean zeroInjections) {
    injecting = zeroInjections ? new HashSet<>() : null;
  }

  /** Loads and generators are read, and can be at fault, only if zero injections are wanted. */
  static MatpowerCase read(TextFile file, boolean zeroInjections) {
    MatpowerCase grid = new MatpowerCase(zeroInjections);
    Script script = new Script(file, INDICES);
    require(script.forEachRow("baseMVA", grid::base), file, "baseMVA is missing");
    require(script.forEachRow("bus", grid::bus), file, "bus is missing");
    require(script.forEachRow("branch", grid::branch), file, "branch is missing");
    if (zeroInjections) {
      require(
          script.forEachRow("gen", row -> grid.connect(row, 1)),
          file,
          "gen is missing, which --zero-injections needs");
      script.forEachRow("storage", row -> grid.connect(row, 1));
      script.forEachRow("dcline", row -> grid.connect(row, 2));
    }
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
    return injecting != null && !injecting.contains(bus.number());
  }

  private void base(Row row) {
    baseMva = number("baseMVA", row.get(0));
    if (baseMva <= 0) {
      throw new BadInputException("baseMVA must be positive");
    }
  }

  private void bus(Row row) {
    requireColumns("bus", row, BUS_AREA);
    Bus bus =
        new Bus(
            whole("the bus number", row.get(BUS_I)),
            whole("the bus type", row.get(BUS_TYPE)),
            whole("the area", row.get(BUS_AREA)));
    if (buses.put(bus.number(), bus) != null) {
      throw new BadInputException("bus " + bus.number() + " appears twice");
    }
    // The reference bus takes up whatever the others leave over. A shunt's BS draws no real power.
    if (injecting != null
        && (bus.isReference()
            || IntStream.of(PD, QD, GS)
                .anyMatch(column -> number("the load or shunt", row.get(column)) != 0))) {
      injecting.add(bus.number());
    }
    Limits.check("unknowns (bus angles)", buses.size() - 1L, Limits.UNKNOWNS);
  }

  private void branch(Row row) {
    requireColumns("branch", row, BR_STATUS);
    branchRows++;
    Bus from = end(row.get(F_BUS));
    Bus to = end(row.get(T_BUS));
    if (whole("the status", row.get(BR_STATUS)) == 0
        || from.type() == ISOLATED
        || to.type() == ISOLATED) {
      return;
    }
    if (from.equals(to)) {
      throw new BadInputException("the branch has bus " + from.number() + " at both ends");
    }
    double tap = number("the tap ratio", row.get(TAP));
    double reactance = number("the reactance", row.get(BR_X)) * (tap == 0 ? 1 : tap);
    if (reactance == 0) {
      throw new BadInputException(
          "the branch has no reactance, so angles say nothing about its flow; merge its buses");
    }
    boolean shifts = number("the shift", row.get(SHIFT)) != 0;
    branches.add(new Branch(branchRows, from, to, reactance, shifts));
    Limits.check("sensors (meters)", (long) buses.size() + branches.size(), Limits.SENSORS);
  }

  private Bus end(double value) {
    long number = whole("the bus number", value);
    Bus bus = buses.get(number);
    if (bus == null) {
      throw new BadInputException("bus " + number + " is not in mpc.bus");
    }
    return bus;
  }

  private static void requireColumns(String kind, Row row, int last) {
    if (row.width() <= last) {
      throw new BadInputException(
          "a %s needs at least %d values, not %d".formatted(kind, last + 1, row.width()));
    }
  }

  /** Takes a row that starts with the buses that its equipment is connected to. */
  private void connect(Row row, int ends) {
    if (row.width() < ends) {
      throw new BadInputException("a DC line needs a bus at each end");
    }
    IntStream.range(0, ends)
        .forEach(end -> requireNonNull(injecting).add(whole("the bus number", row.get(end))));
  }

  private static double number(String what, double value) {
    return Tokens.number(what, Double.toString(value));
  }

  private static long whole(String what, double value) {
    return Tokens.whole(what, Double.toString(value));
  }

  private static void require(boolean found, TextFile file, String complaint) {
    if (!found) {
      throw file.problem("mpc." + complaint);
    }
  }

  private static Map<String, Integer> counted(String names) {
    Map<String, Integer> numbers = new LinkedHashMap<>();
    int number = 0;
    for (String name : names.split(" ", -1)) {
      String[] parts = name.split("=", -1);
      number = parts.length > 1 ? Integer.parseInt(parts[1]) : number + 1;
      numbers.put(parts[0], number);
    }
    return numbers;
  }
}
