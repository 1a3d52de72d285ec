package io.lstrack.cli.internal.output;

import io.lstrack.core.Tracker;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Suspect;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Prints estimates as CSV: {@code time,agent,status}, then the unknowns in the model's order, and
 * if asked for the diagnostics and standard errors. The header comes with the first estimate or
 * flush, so a command that fails early prints nothing.
 */
public final class EstimatePrinter {
  private static final List<Column> DIAGNOSTICS =
      List.of(
          new Column("consistent", Estimate::getConsistent),
          new Column("chiSquared", Estimate::getChiSquared),
          new Column("degreesOfFreedom", Estimate::getDegreesOfFreedom),
          new Column("removed", Estimate::getRemoved),
          new Column("missing", Estimate::getMissing),
          new Column("suspects", it -> it.getSuspects().stream().map(Suspect::getSensor).toList()),
          new Column("uncheckable", Estimate::getUncheckable),
          new Column("residual", Estimate::getResidual),
          new Column("disagreement", Estimate::getDisagreement),
          new Column("absentSites", Estimate::getAbsentSites),
          new Column("revision", Estimate::getRevision),
          new Column("warnings", Estimate::getWarnings),
          new Column("undetermined", Estimate::getUndetermined),
          new Column("held", Estimate::getHeld),
          new Column("doubted", Estimate::getDoubted));

  private final PrintWriter out;
  private final List<Column> diagnostics = new ArrayList<>();
  private final List<String> unknowns;
  private final Map<String, String> agentCells = new HashMap<>();
  private final StringBuilder line = new StringBuilder();
  private boolean started;

  private record Column(String name, Function<Estimate, @Nullable Object> value) {}

  /** Prints this tracker's estimates to the writer. */
  public EstimatePrinter(PrintWriter out, Tracker tracker, boolean withDiagnostics) {
    this.out = out;
    this.unknowns = tracker.model().unknowns();
    if (withDiagnostics) {
      diagnostics.addAll(DIAGNOSTICS);
    }
    if (withDiagnostics && tracker.standardErrors()) {
      for (String unknown : unknowns) {
        diagnostics.add(new Column(unknown + ".se", it -> it.getStandardErrors().get(unknown)));
      }
    }
  }

  /** Prints one row. An unknown that the estimate lacks gets an empty cell. */
  public void print(Estimate estimate) {
    start();
    line.setLength(0);
    line.append(estimate.getTime()).append(',');
    line.append(agentCells.computeIfAbsent(estimate.getAgent(), Csv::text)).append(',');
    line.append(estimate.getStatus());
    Map<String, Double> values = estimate.getValues();
    for (String unknown : unknowns) {
      Double value = values.get(unknown);
      line.append(',').append(value == null ? "" : Csv.number(value));
    }
    diagnostics.forEach(column -> line.append(',').append(cell(column.value.apply(estimate))));
    out.append(line.append('\n'));
  }

  /** Passes on what has been printed. */
  public void flush() {
    start();
    out.flush();
  }

  private static String cell(@Nullable Object value) {
    if (value instanceof List<?> items) {
      return items.isEmpty()
          ? ""
          : Csv.text(items.stream().map(String::valueOf).collect(Collectors.joining("|")));
    }
    return value instanceof Double number ? Csv.number(number) : Objects.toString(value, "");
  }

  private void start() {
    if (!started) {
      started = true;
      out.print("time,agent,status");
      unknowns.forEach(unknown -> out.print("," + Csv.text(unknown)));
      diagnostics.forEach(column -> out.print("," + Csv.text(column.name)));
      out.print('\n');
    }
  }
}
