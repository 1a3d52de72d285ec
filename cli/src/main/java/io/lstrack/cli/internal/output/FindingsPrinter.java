package io.lstrack.cli.internal.output;

import io.lstrack.core.Law;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.Connectivity;
import io.lstrack.core.check.Cost;
import io.lstrack.core.check.Findings;
import io.lstrack.core.check.Independence;
import io.lstrack.core.check.Observability;
import io.lstrack.core.check.Stability;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Prints findings for people. Long lists are cut short, since the JSON has them whole. */
public final class FindingsPrinter {
  private static final int MAX_NAMES = 12;
  private static final int MAX_DIRECTIONS = 3;
  private static final int TEXT_WIDTH = 80;

  private final PrintWriter out;
  private boolean cutShort;

  public FindingsPrinter(PrintWriter out) {
    this.out = out;
  }

  /** The law's name, as {@code tracker.yaml} has it. */
  public static String lawOf(Tracker tracker) {
    return tracker.law() instanceof Law.Classic ? "classic" : "calibrated";
  }

  public void print(Findings findings, Tracker tracker) {
    out.println("Tracker " + tracker.name() + ", " + lawOf(tracker) + " law");
    if (!findings.sitesWithoutRows().isEmpty()) {
      out.println();
      out.println(
          "The model lacks the rows of these sites: " + some(findings.sitesWithoutRows()) + ".");
      out.println(
          "What it says below holds for the rows here alone. The other rows can raise the rank,");
      out.println("make critical sensors checkable and lower the standard errors.");
      if (findings.classic() == null) {
        out.println(
            "Each step's cost leaves out the factors that agents send at first, and after a gap.");
      }
    }
    print(findings.model());
    print(findings.graph());
    findings.sites().forEach(site -> print(site, findings.model().unknowns()));
    print(findings.step(), tracker.sites().size() > 1);
    if (findings.classic() != null && tracker.law() instanceof Law.Classic law) {
      print(findings.classic(), law.roundsPerStep());
      ScalesPrinter.print(out, findings.classic(), law);
    }
    if (cutShort) {
      out.println();
      out.println("--json gives the long lists.");
    }
  }

  private void print(Observability model) {
    heading("Model");
    int free = model.unknowns() - model.rank();
    line("size", count(model.sensors(), "sensor") + ", " + count(model.unknowns(), "unknown"));
    line(
        "rank",
        model.rank() + (free == 0 ? " (full)" : ", which leaves " + count(free, "free direction")));
    if (model.condition() != null) {
      line("condition", number(model.condition()) + " (weighted, columns scaled)");
    }
    line("undetermined", some(model.undetermined()));
    cutShort |= free > MAX_DIRECTIONS;
    model.freeDirections().stream()
        .limit(MAX_DIRECTIONS)
        .forEach(direction -> line("free direction", words(direction)));
    List<String> critical = model.criticalSensors();
    line(
        "critical sensors",
        some(critical) + (critical.isEmpty() ? "" : " (no test can see their errors)"));

    List<Map.Entry<String, Double>> errors = List.copyOf(model.standardErrors().entrySet());
    if (errors.size() > MAX_NAMES) {
      cutShort = true;
      heading("Standard errors, the largest " + MAX_NAMES + " of " + errors.size());
      errors =
          errors.stream()
              .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
              .limit(MAX_NAMES)
              .toList();
    } else if (!errors.isEmpty()) {
      heading("Standard errors");
    }
    errors.forEach(error -> line(error.getKey(), number(error.getValue())));
  }

  private void print(Connectivity graph) {
    heading("Graph");
    line("size", count(graph.agents(), "agent") + ", " + count(graph.links(), "link"));
    line("diameter", Integer.toString(graph.diameter()));
    line(
        "split by losing",
        graph.cutAgents().isEmpty() ? "no single agent" : some(graph.cutAgents()));
  }

  private void print(Independence site, int unknowns) {
    heading("Site " + site.site());
    print("alone", site.alone(), unknowns);
    print("the others", site.without(), unknowns);
  }

  private void print(String label, List<Independence.Remainder> parts, int unknowns) {
    if (parts.size() > 1) {
      line(label, "in " + parts.size() + " parts that cannot reach each other");
    }
    for (Independence.Remainder part : parts) {
      String determined =
          "%s, rank %d%s"
              .formatted(
                  count(part.sensors(), "sensor"),
                  part.rank(),
                  part.rank() == unknowns
                      ? " (full)"
                      : "; undetermined: " + some(part.undetermined()));
      if (parts.size() > 1) {
        line("", some(part.agents()) + ": " + determined);
      } else {
        line(label, determined);
      }
    }
  }

  private void print(Cost step, boolean sites) {
    heading("Each step");
    line("rounds", step.rounds() + " (the estimate has " + count(step.portions(), "portion") + ")");
    line("broker trips", Integer.toString(step.brokerTrips()));
    line(
        "portions sent",
        count(step.records(), "record") + ", " + count(Math.round(step.bytes()), "byte"));
    if (sites) {
      line("across sites", count(Math.round(step.bytesAcrossSites()), "byte"));
    }
  }

  private void print(Stability classic, int roundsPerStep) {
    heading("Classic law");
    line(
        "gains",
        "step-size: %s, kp: %s, ki: %s".formatted(classic.stepSize(), classic.kp(), classic.ki()));
    String trial = "a trial of " + count(classic.trialRounds(), "round");
    Long settling = classic.settlingRounds();
    if (settling != null) {
      line("stable", "yes, in " + trial);
      line(
          "settling",
          "%s (%s) to an error of %s"
              .formatted(
                  count(settling, "round"),
                  count((settling + roundsPerStep - 1) / roundsPerStep, "step"),
                  number(Stability.SETTLED)));
    } else if (classic.trialError() != null) {
      line("stable", "cannot tell: " + trial + " neither settled nor blew up");
      line(
          "settling",
          "takes longer, if it comes; the error was still " + number(classic.trialError()));
    } else if (classic.stable() != null) {
      line("stable", "NO: " + trial + " blew up. Lower step-size or ki, or leave the gains out");
    } else {
      line("stable", "cannot tell without the other sites' rows, nor how long settling takes");
    }
  }

  private String words(Map<String, Double> direction) {
    return some(
        direction.entrySet().stream()
            .map(it -> it.getKey() + " " + (it.getValue() > 0 ? "+" : "") + number(it.getValue()))
            .toList());
  }

  private String some(List<String> names) {
    if (names.size() <= MAX_NAMES) {
      return names.isEmpty() ? "none" : String.join(", ", names);
    }
    cutShort = true;
    return String.join(", ", names.subList(0, MAX_NAMES))
        + " and "
        + (names.size() - MAX_NAMES)
        + " more";
  }

  private void heading(String text) {
    out.println();
    out.println(text);
  }

  /** Breaks a long list after a comma. */
  private void line(String label, String text) {
    int end = text.length() <= TEXT_WIDTH ? -1 : text.lastIndexOf(", ", TEXT_WIDTH - 1);
    out.printf("  %-17s %s%n", label, end < 0 ? text : text.substring(0, end + 1));
    if (end >= 0) {
      line("", text.substring(end + 2));
    }
  }

  private static String count(long number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }

  private static String number(double value) {
    double size = Math.abs(value);
    return size == 0 || (size >= 1e-4 && size < 1e6)
        ? BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString()
        : String.format(Locale.ROOT, "%.2e", value);
  }
}
