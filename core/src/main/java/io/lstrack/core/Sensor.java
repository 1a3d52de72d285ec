package io.lstrack.core;

import io.lstrack.core.internal.Names;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * One row of the model.
 *
 * @param name what observations call it
 * @param agent the only agent that sees its readings
 * @param sigma the standard deviation of a reading; row and reading are divided by it
 * @param min the least reading that is accepted
 * @param max the greatest reading that is accepted
 * @param coefficients the row's entries by unknown; zeros are left out
 */
public record Sensor(
    String name,
    String agent,
    double sigma,
    double min,
    double max,
    Map<String, Double> coefficients) {

  /** Checks the row. */
  public Sensor {
    Names.check("sensor", name);
    Names.check("agent", agent);
    if (!(sigma > 0) || Double.isInfinite(sigma)) {
      throw problem(name, "sigma must be positive and finite, not " + sigma);
    }
    if (!(min <= max)) {
      throw problem(name, "min " + min + " is above max " + max);
    }
    Map<String, Double> nonZero = new LinkedHashMap<>();
    for (Map.Entry<String, Double> entry : coefficients.entrySet()) {
      if (!Double.isFinite(entry.getValue() / sigma)) {
        throw problem(name, "the coefficient of " + Names.quote(entry.getKey()) + " is not finite");
      }
      if (entry.getValue() != 0) {
        nonZero.put(entry.getKey(), entry.getValue());
      }
    }
    coefficients = Map.copyOf(nonZero);
  }

  /** A sensor that accepts any finite reading. */
  public Sensor(String name, String agent, double sigma, Map<String, Double> coefficients) {
    this(name, agent, sigma, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, coefficients);
  }

  private static BadInputException problem(String name, String cause) {
    return new BadInputException("sensor " + Names.quote(name) + ": " + cause);
  }
}
