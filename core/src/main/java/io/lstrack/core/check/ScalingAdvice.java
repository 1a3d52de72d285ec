package io.lstrack.core.check;

import io.lstrack.core.Law;
import io.lstrack.core.Scales;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.law.ClassicGains;
import io.lstrack.core.internal.math.law.ClassicScales;
import io.lstrack.core.internal.math.law.ClassicSettings;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.support.Names;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Scales with which the classic law was at least {@link #SPEED_UP} times as fast in a trial, and
 * the gains that were found for them.
 *
 * @param scales by unknown, in the model's order; they are those of {@link Scales.Auto}
 */
public record ScalingAdvice(Map<String, Double> scales, double stepSize, double kp, double ki) {

  /** The least factor by which the rounds must fall for scales to be advised. */
  public static final int SPEED_UP = 3;

  /**
   * Races the tracker's scales against the automatic ones, which can take seconds.
   *
   * @return null if they would not help, if the law is the calibrated one, or if the model lacks a
   *     site's rows
   */
  public static @Nullable ScalingAdvice of(Tracker tracker) {
    if (!tracker.model().agents().equals(tracker.graph().agents())) {
      return null;
    }
    return of(
        tracker, () -> new ClassicTrial(tracker, Plan.of(tracker).laws().wholeFit().inverse()));
  }

  static @Nullable ScalingAdvice of(Tracker tracker, Supplier<ClassicTrial> trials) {
    if (!(tracker.law() instanceof Law.Classic law) || isNearlyAutomatic(tracker, law)) {
      return null;
    }
    ClassicTrial trial = trials.get();
    Law.Classic withoutGains =
        new Law.Classic(null, null, null, 1, law.schedule(), law.portionGraph(), law.scales());
    ClassicSettings advised =
        ClassicGains.resolve(tracker, withoutGains.withScales(new Scales.Auto()));
    ClassicTrial.Run scaled = trial.start(advised);
    scaled.reaches(Stability.SETTLED, trial.affordableRounds() / (4 * SPEED_UP));
    double target = Math.max(Stability.SETTLED, scaled.error());
    long rounds = SPEED_UP * scaled.rounds();
    // If other gains alone keep up, the scales are not what is wrong.
    boolean statesGains = law.stepSize() != null || law.kp() != null || law.ki() != null;
    if (scaled.hasBlownUp()
        || trial.start(ClassicGains.resolve(tracker, law)).reaches(target, rounds)
        || (statesGains
            && trial.start(ClassicGains.resolve(tracker, withoutGains)).reaches(target, rounds))) {
      return null;
    }
    Map<String, Double> scales = Names.zip(tracker.model().unknowns(), advised.scales().toArray());
    return new ScalingAdvice(scales, advised.alpha(), advised.kp(), advised.ki());
  }

  /**
   * Spares the race where it cannot be won: the speed goes with the square of the scales. With one
   * portion, the gains make up for a factor that all scales share.
   */
  private static boolean isNearlyAutomatic(Tracker tracker, Law.Classic law) {
    ClassicScales present = new ClassicScales(tracker.model(), law.scales());
    ClassicScales automatic = new ClassicScales(tracker.model(), new Scales.Auto());
    DoubleSummaryStatistics ratios =
        IntStream.range(0, tracker.model().unknowns().size())
            .mapToDouble(j -> automatic.of(j) / present.of(j))
            .summaryStatistics();
    if (tracker.portions() > 1) {
      ratios.accept(1);
    }
    return ratios.getMax() < Math.sqrt(SPEED_UP) * ratios.getMin();
  }
}
