package io.lstrack.core;

import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One row of the model.
 *
 * @param name what observations call it
 * @param agent the only agent that sees its readings
 * @param sigma the standard deviation of a reading; row and reading are divided by it. With 0 the
 *     row holds exactly, which needs the calibrated law.
 * @param min the least reading that is accepted
 * @param max the greatest reading that is accepted
 * @param coefficients the row's entries by unknown; zeros are left out
 * @param constant the row's value in every step, or null if it takes readings
 * @param offset subtracted from each reading, after {@code min} and {@code max} and before the
 *     filter
 * @param group the measurement that the row is part of, or the empty string. The test for {@link
 *     BadData} judges a group's rows together. A slash nests: {@code pmu7/I12} is part of {@code
 *     pmu7}.
 */
public record Sensor(
    String name,
    String agent,
    double sigma,
    double min,
    double max,
    Map<String, Double> coefficients,
    @Nullable Double constant,
    double offset,
    String group) {
  /** Checks the row. */
  public Sensor {
    Names.check("sensor", name);
    Names.check("agent", agent);
    checkGroup(name, group);
    if (!(sigma >= 0) || Double.isInfinite(sigma)) {
      throw problem(name, "sigma must be positive and finite, or 0 for an exact row, not " + sigma);
    }
    if (!(min <= max)) {
      throw problem(name, "min " + min + " is above max " + max);
    }
    // Adding 0 turns −0 into 0, so that equal rows have equal bits.
    sigma += 0.0;
    offset += 0.0;
    requireInRange(name, "offset", offset, sigma);
    if (constant != null) {
      constant += 0.0;
      requireInRange(name, "constant", constant, sigma);
      if (offset != 0) {
        throw problem(name, "a constant row takes no readings, so it cannot have an offset");
      }
    }
    coefficients = nonZero(name, sigma, coefficients);
  }

  /** A row without a group. */
  public Sensor(
      String name,
      String agent,
      double sigma,
      double min,
      double max,
      Map<String, Double> coefficients,
      @Nullable Double constant,
      double offset) {
    this(name, agent, sigma, min, max, coefficients, constant, offset, "");
  }

  /** A sensor that takes readings as they are. */
  public Sensor(
      String name,
      String agent,
      double sigma,
      double min,
      double max,
      Map<String, Double> coefficients) {
    this(name, agent, sigma, min, max, coefficients, null, 0);
  }

  /** A sensor that accepts any finite reading. */
  public Sensor(String name, String agent, double sigma, Map<String, Double> coefficients) {
    this(name, agent, sigma, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, coefficients);
  }

  /**
   * The same row with this value in every step. With a wide sigma it is a prior, and with a sigma
   * of 0 a balance.
   */
  public Sensor withConstant(double constant) {
    return new Sensor(name, agent, sigma, min, max, coefficients, constant, offset, group);
  }

  /** The same sensor with this subtracted from each reading. */
  public Sensor withOffset(double offset) {
    return new Sensor(name, agent, sigma, min, max, coefficients, constant, offset, group);
  }

  /** The same row as a part of this group. */
  public Sensor withGroup(String group) {
    return new Sensor(name, agent, sigma, min, max, coefficients, constant, offset, group);
  }

  /** Whether the row has a fixed value. It then takes no readings, and is never missing. */
  public boolean isConstant() {
    return constant != null;
  }

  /** Whether the row holds exactly, which is what a sigma of 0 says. */
  public boolean isExact() {
    return sigma == 0;
  }

  private static Map<String, Double> nonZero(
      String name, double sigma, Map<String, Double> coefficients) {
    Map<String, Double> nonZero = new LinkedHashMap<>();
    for (Map.Entry<String, Double> entry : coefficients.entrySet()) {
      if (!Double.isFinite(entry.getValue() / (sigma == 0 ? 1 : sigma))) {
        throw problem(name, "the coefficient of " + Names.quote(entry.getKey()) + " is not finite");
      }
      if (entry.getValue() != 0) {
        nonZero.put(entry.getKey(), entry.getValue());
      }
    }
    return Map.copyOf(nonZero);
  }

  /** A stray slash or space would quietly make another group than was meant. */
  private static void checkGroup(String name, String group) {
    if (group.isEmpty()) {
      return;
    }
    for (String part : group.split("/", -1)) {
      if (part.isEmpty() || !part.equals(part.strip())) {
        throw problem(
            name,
            "group %s has %s; write names with one slash between them, as in pmu7/I12"
                .formatted(
                    Names.quote(group),
                    part.isBlank() ? "an empty part" : "a space at the edge of a part"));
      }
    }
    Names.check("group", group);
  }

  private static void requireInRange(String name, String what, double value, double sigma) {
    double largest = Limits.largestReading(sigma);
    if (!(Math.abs(value) <= largest)) {
      throw problem(name, "the %s %s is not within ±%s".formatted(what, value, largest));
    }
  }

  private static BadInputException problem(String name, String cause) {
    return new BadInputException("sensor " + Names.quote(name) + ": " + cause);
  }
}
