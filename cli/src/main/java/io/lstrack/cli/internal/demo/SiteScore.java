package io.lstrack.cli.internal.demo;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.DirectSolve;
import io.lstrack.schemas.Estimate;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Compares each estimate of one site with a direct solve over the readings that the estimate does
 * not list as missing.
 */
final class SiteScore {
  private final Tracker tracker;
  private final Site site;
  private final DirectSolve direct;
  private long solves;
  private long steps;
  private long stepsApart;
  private long lastStep = Long.MIN_VALUE;
  private double worstError;
  private List<String> absent = List.of();

  /** The tracker must have no filter, so that steps can be solved in any order. */
  SiteScore(Tracker tracker, Site site) {
    this.tracker = tracker;
    this.site = site;
    direct = new DirectSolve(tracker);
  }

  void accept(Estimate estimate, Map<String, @Nullable Double> readings) {
    Map<String, @Nullable Double> used = new HashMap<>(readings);
    estimate.getMissing().forEach(used::remove);
    DirectSolve.Solution solution =
        direct.solve(tracker.timeline().timeOf(solves++), List.of(used)).orElseThrow();
    worstError = Math.max(worstError, solution.difference(estimate.getValues(), tracker.law()));
    if (estimate.getAgent().equals(site.agents().get(0))) {
      steps++;
      lastStep = estimate.getStep();
      absent = estimate.getAbsentSites();
      stepsApart += absent.isEmpty() ? 0 : 1;
    }
  }

  boolean hasPublished(long step) {
    return lastStep >= step;
  }

  boolean isWithAllSites() {
    return absent.isEmpty();
  }

  String progress() {
    String company = absent.isEmpty() ? "" : " without " + String.join(", ", absent);
    return String.format(Locale.ROOT, "%s: step %3d%s", site.name(), steps, company);
  }

  static String heading() {
    return "site     steps  with a site absent  worst error";
  }

  String row() {
    return String.format(
        Locale.ROOT, "%-6s %7d %19d %12.1e", site.name(), steps, stepsApart, worstError);
  }
}
