package io.lstrack.cli.internal.output;

import io.lstrack.core.Tracker;
import io.lstrack.core.check.Differences;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Collectors;

/** Prints what a change does, for people. */
public final class DifferencesPrinter {
  private static final int MAX_NAMES = 20;

  private DifferencesPrinter() {}

  /** Takes the changed tracker. */
  public static void print(PrintWriter out, Differences found, Tracker tracker) {
    line(out, "added", found.added());
    line(out, "removed", found.removed());
    line(
        out,
        "changed",
        found.changed().entrySet().stream()
            .map(it -> it.getKey() + " (" + String.join(", ", it.getValue()) + ")")
            .toList());
    line(out, "settings", found.settings());
    boolean whole = tracker.model().agents().equals(tracker.graph().agents());
    out.printf(
        "  %-17s %s of %d%s%n",
        "rank",
        found.rankBefore() == found.rankAfter()
            ? "stays " + found.rankAfter()
            : "from " + found.rankBefore() + " to " + found.rankAfter(),
        tracker.model().unknowns().size(),
        whole ? "" : ", for the rows here alone");
    line(out, "now undetermined", found.lost());
  }

  private static void line(PrintWriter out, String label, List<String> items) {
    if (!items.isEmpty()) {
      int more = items.size() - MAX_NAMES;
      out.printf(
          "  %-17s %s%s%n",
          label,
          items.stream().limit(MAX_NAMES).collect(Collectors.joining(", ")),
          more > 0 ? " and " + more + " more" : "");
    }
  }
}
