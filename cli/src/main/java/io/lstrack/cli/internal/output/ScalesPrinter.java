package io.lstrack.cli.internal.output;

import io.lstrack.core.Law;
import io.lstrack.core.Scales;
import io.lstrack.core.check.ScalingAdvice;
import io.lstrack.core.check.Stability;
import java.io.PrintWriter;
import java.util.Map;

/** Prints the classic law's scales as lines for {@code tracker.yaml}. */
public final class ScalesPrinter {
  private static final int MAX_SCALES = 500;
  private static final int LINE_WIDTH = 100;

  private ScalesPrinter() {}

  /** The sentence that advises the key. Gains that suit one set of scales do not suit another. */
  public static String advice(Law.Classic law) {
    boolean statesGains = law.stepSize() != null || law.kp() != null || law.ki() != null;
    return "With 'scales: auto'%s the classic law was at least %d times as fast in a trial."
        .formatted(statesGains ? " and no stated gains" : "", ScalingAdvice.SPEED_UP);
  }

  /** Prints the advised scales, or else those that {@code auto} stands for, or else nothing. */
  static void print(PrintWriter out, Stability found, Law.Classic law) {
    ScalingAdvice advice = found.scalingAdvice();
    if (advice != null) {
      out.println();
      out.println(advice(law));
      out.println("Sites that hold only their own rows can state the same like this:");
      printGains(out, advice.stepSize(), advice.kp(), advice.ki());
      printScales(out, advice.scales(), "classic.scalingAdvice.scales");
    } else if (law.scales() instanceof Scales.Auto) {
      out.println();
      out.println(
          "Sites that hold only their own rows can state these gains and scales like this:");
      printGains(out, found.stepSize(), found.kp(), found.ki());
      printScales(out, found.scales(), "classic.scales");
    }
  }

  private static void printGains(PrintWriter out, double stepSize, double kp, double ki) {
    out.printf("%nstep-size: %s%nkp: %s%nki: %s%n", stepSize, kp, ki);
  }

  private static void printScales(PrintWriter out, Map<String, Double> scales, String jsonKey) {
    if (scales.size() > MAX_SCALES) {
      out.println("scales: # too many to show; paste " + jsonKey + " of --json here");
      return;
    }
    StringBuilder line = new StringBuilder("scales: {");
    String separator = "";
    for (Map.Entry<String, Double> scale : scales.entrySet()) {
      String entry = yamlKey(scale.getKey()) + ": " + scale.getValue();
      if (!separator.isEmpty() && line.length() + entry.length() + 3 > LINE_WIDTH) {
        out.println(line.append(','));
        line.setLength(0);
        separator = "  ";
      }
      line.append(separator).append(entry);
      separator = ", ";
    }
    out.println(line.append('}'));
  }

  private static String yamlKey(String name) {
    return name.matches("\\w[\\w.-]*") ? name : "'" + name.replace("'", "''") + "'";
  }
}
