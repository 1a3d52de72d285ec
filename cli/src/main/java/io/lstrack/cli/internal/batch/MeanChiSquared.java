package io.lstrack.cli.internal.batch;

import io.lstrack.core.Filter;
import io.lstrack.core.Tracker;
import io.lstrack.schemas.Estimate;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * A run's chi-squared over its degrees of freedom, and what that suggests about the sigmas. If all
 * true errors are k times their sigmas, and nothing else is wrong, its expected value is k².
 */
final class MeanChiSquared {
  /** Within this factor of 1, the sigmas are right to about a tenth. */
  private static final double NEAR = 1.2;

  /** A mean this many times the typical step's comes from a minority of steps. */
  private static final double OUTLYING = 3;

  /** With fewer degrees of freedom in all, chance alone can make the factor a third off. */
  private static final int LEAST_FREEDOM = 20;

  /** Residuals a million times below their sigmas are taken for rounding. */
  private static final double EXACT = 1e-12;

  private static final double BINS_PER_E = 10;

  private final boolean filters;
  private final boolean holds;

  /** The steps by the logarithm of their figure, which gives a median in bounded memory. */
  private final Map<Long, Long> histogram = new TreeMap<>();

  private double sum;
  private long freedom;
  private long steps;
  private long stepsWithRemoval;
  private long stepsFailedInDoubt;

  /** Takes every tracker that is in force in some step or at some site. */
  MeanChiSquared(Iterable<Tracker> trackers) {
    boolean anyFilter = false;
    boolean anyHold = false;
    for (Tracker tracker : trackers) {
      anyFilter |= !(tracker.filter() instanceof Filter.None);
      anyHold |= !tracker.hold().isZero();
    }
    filters = anyFilter;
    holds = anyHold;
  }

  /** Takes any agent's estimate of the next step. */
  void add(Estimate estimate) {
    if (estimate.getConsistent() == null) {
      return;
    }
    int degrees = estimate.getDegreesOfFreedom();
    sum += estimate.getChiSquared();
    freedom += degrees;
    steps++;
    stepsWithRemoval += estimate.getRemoved().isEmpty() ? 0 : 1;
    stepsFailedInDoubt += estimate.getConsistent() || estimate.getDoubted().isEmpty() ? 0 : 1;
    double median = degrees * Math.pow(1 - cubeRootVariance(degrees), 3);
    double ratio = Math.max(Double.MIN_NORMAL, estimate.getChiSquared() / median);
    histogram.merge(Math.round(BINS_PER_E * Math.log(ratio)), 1L, Long::sum);
  }

  /** The mean and the advice in sentences, unless no step had a degree of freedom. */
  Optional<String> inWords() {
    if (steps == 0) {
      return Optional.empty();
    }
    double mean = sum / freedom;
    return Optional.of(
        "Mean chi-squared per degree of freedom: %s. %s".formatted(digits(mean, 3), advice(mean)));
  }

  private String advice(double mean) {
    double variance = cubeRootVariance(freedom);
    boolean isChance = Math.abs(Math.cbrt(mean) - (1 - variance)) < 3 * Math.sqrt(variance);
    boolean isNear = isChance || (mean < NEAR && mean > 1 / NEAR);
    if (2 * stepsFailedInDoubt > steps) {
      return "Most steps doubt a constant or exact row, so look at that before you change the"
          + " sigmas.";
    } else if (!isNear && mean > 1 && mean > OUTLYING * typical()) {
      return "Most steps are far below that, so look for bad readings or rows in the others before"
          + " you change the sigmas.";
    } else if (freedom < LEAST_FREEDOM) {
      return "The run has too few degrees of freedom to judge the sigmas.";
    } else if (mean < EXACT) {
      return "The readings that were used fit exactly, so they say nothing about the sigmas.";
    } else if (filters) {
      return "A filter lowers it by smoothing the noise and raises it by lagging, so judge the"
          + " sigmas by a run without the filter.";
    } else if (isNear) {
      return stepsWithRemoval * 10 > steps
          ? "That fits the sigmas, but only after removal in %d of %d steps."
              .formatted(stepsWithRemoval, steps)
          : "That gives no reason to scale the sigmas.";
    }
    return "If the sensors are healthy and the model is right, multiply the sigmas by about %s.%s"
        .formatted(digits(Math.sqrt(mean), 2), reservations(mean));
  }

  private String reservations(double mean) {
    String removal =
        " Removal took the largest residuals out of %d of %d steps, so the true factor may be"
            + " larger; 'bad-data: flag' shows it.";
    String hold = " Held readings also raise the mean if the state moves.";
    return (stepsWithRemoval > 0 ? removal.formatted(stepsWithRemoval, steps) : "")
        + (holds && mean > 1 ? hold : "");
  }

  /** What the mean would be if all steps were like the median one. */
  private double typical() {
    long seen = 0;
    for (Map.Entry<Long, Long> bin : histogram.entrySet()) {
      seen += bin.getValue();
      if (2 * seen >= steps) {
        return Math.exp(bin.getKey() / BINS_PER_E);
      }
    }
    throw new IllegalStateException("there is no step");
  }

  /**
   * The cube root of chi-squared per degree of freedom is nearly normal, with this variance and a
   * mean of 1 less this. That is the approximation of Wilson and Hilferty.
   */
  private static double cubeRootVariance(long degreesOfFreedom) {
    return 2.0 / (9 * degreesOfFreedom);
  }

  private static String digits(double number, int count) {
    if (!Double.isFinite(number)) {
      return Double.toString(number);
    }
    BigDecimal rounded = new BigDecimal(number, new MathContext(count)).stripTrailingZeros();
    return number < 1e9 && number > 1e-6 ? rounded.toPlainString() : rounded.toString();
  }
}
