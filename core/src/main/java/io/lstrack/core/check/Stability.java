package io.lstrack.core.check;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.PseudoInverse;
import io.lstrack.core.internal.math.law.ClassicSettings;
import io.lstrack.core.internal.support.Names;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How the classic law fared in a trial of bounded length, from zero, on constant random readings.
 * Its error is the larger of two relative ones, at the worst agent: that of the fitted values, and
 * the distance from the first agent's estimate.
 *
 * @param stable null if the trial could not tell
 * @param settlingRounds after which the error stayed below {@link #SETTLED}, to within 2%
 * @param trialError the error at the trial's end; null if there was none, or if it blew up
 * @param scales the scales in force, by unknown; empty if all are 1
 * @param scalingAdvice null unless other scales made the law much faster
 */
public record Stability(
    double stepSize,
    double kp,
    double ki,
    @Nullable Boolean stable,
    @Nullable Long settlingRounds,
    long trialRounds,
    @Nullable Double trialError,
    Map<String, Double> scales,
    @Nullable ScalingAdvice scalingAdvice) {

  /** The error below which the law counts as settled. */
  public static final double SETTLED = 1e-4;

  /** The outcome for a law without scales, and with no advice. */
  public Stability(
      double stepSize,
      double kp,
      double ki,
      @Nullable Boolean stable,
      @Nullable Long settlingRounds,
      long trialRounds,
      @Nullable Double trialError) {
    this(stepSize, kp, ki, stable, settlingRounds, trialRounds, trialError, Map.of(), null);
  }

  static Stability untried(Tracker tracker, ClassicSettings settings) {
    Map<String, Double> scales = scales(tracker, settings);
    return new Stability(
        settings.alpha(), settings.kp(), settings.ki(), null, null, 0, null, scales, null);
  }

  /**
   * Runs the trial. Once it has settled it runs for as long again, since an unstable mode may take
   * that long to show.
   */
  static Stability tried(Tracker tracker, ClassicSettings settings, PseudoInverse inverse) {
    ClassicTrial trial = new ClassicTrial(tracker, inverse);
    ClassicTrial.Run run = trial.start(settings);
    long most = trial.affordableRounds();
    long settled = 0;
    while (run.rounds() < most
        && !run.hasBlownUp()
        && (settled == 0 || run.rounds() < 2 * settled + 50)) {
      run.advance();
      settled = run.error() < SETTLED ? (settled == 0 ? run.rounds() : settled) : 0;
    }
    boolean decided = settled > 0 || run.hasBlownUp();
    return new Stability(
        settings.alpha(),
        settings.kp(),
        settings.ki(),
        decided ? settled > 0 : null,
        settled > 0 ? settled : null,
        run.rounds(),
        run.hasBlownUp() ? null : run.error(),
        scales(tracker, settings),
        ScalingAdvice.of(tracker, () -> trial));
  }

  private static Map<String, Double> scales(Tracker tracker, ClassicSettings settings) {
    return settings.scales().isIdentity()
        ? Map.of()
        : Names.zip(tracker.model().unknowns(), settings.scales().toArray());
  }
}
