package io.lstrack.core.internal.protocol.link;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.exchange.Message.Hello;
import io.lstrack.core.internal.protocol.exchange.Message.Progress;
import io.lstrack.core.internal.protocol.link.LinkStatus.State;
import io.lstrack.core.internal.protocol.link.LinkStatus.Timing;
import io.lstrack.core.internal.protocol.plan.View;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a neighbour's hellos say about the link to it. Silence is measured in <em>uptime</em>, which
 * passes only while this site is itself getting on, so that its own outage accuses nobody.
 */
final class FailureDetector {
  /** A shorter silence or standstill is ordinary. */
  static final long HICCUP_MS = 1_000;

  /** What the intervals of pulses and hellos can add to the length of an outage. */
  private static final long MARGIN_MS = 500;

  /** A link comes up only after the sites have heard each other for so long. */
  private static final long PROBATION_MS = 1_000;

  /** A site that is no further behind is level. */
  private static final long LEVEL_MS = 300;

  /** One with a silent sensor stays behind for good: by the grace, and by up to so much more. */
  private static final long MAX_LAG_MS = 3_000;

  /** Stands in for the patience of a site that has none, when it judges a link that is down. */
  private static final long USUAL_PATIENCE_MS = 10_000;

  private final long patienceMs;
  private final long graceMs;

  private @Nullable Hello last;
  private long lastHeardNow;

  // In uptime: when it was last heard, and when all was last well with it.
  private long heardAt;
  private long wellAt;

  private @Nullable Timing timing;
  private String misfit = "";
  private long misfitAt;

  /** When it first listened. A hello that echoes an earlier time has lain in the topic. */
  private long listeningSince = Time.NEVER;

  private @Nullable Trial trial;

  /** Since when a link that is down has been working. */
  private long workingSince = Time.NEVER;

  /**
   * Measures how far one site is behind the other: each must reach the step at which the other was.
   *
   * @param lagBeforeMs what the one before has found
   */
  private record Trial(long since, long ownGoal, long theirGoal, long lagBeforeMs) {}

  FailureDetector(Tracker tracker) {
    patienceMs = tracker.patience().map(Duration::toMillis).orElse(Time.NEVER);
    graceMs = tracker.grace().toMillis();
  }

  void hear(Hello hello, long now, long uptime) {
    last = hello;
    lastHeardNow = now;
    heardAt = uptime;
    // An instance that has been replaced may still say that it is stalled, so the best word counts.
    wellAt = Math.max(wellAt, uptime - Math.max(0, troubleMs(hello)));
    misfit = "";
    listeningSince = Math.min(listeningSince, now);
    if (hello.echo() != Time.NEVER && hello.echo() >= listeningSince) {
      double delay = Math.max(0, now - hello.echo()) / 2.0;
      double skew = hello.time() + delay - now;
      // The delay is the measurement's error. A verdict stands until the opposite is certain.
      double doubt = timing != null && timing.skewed() ? delay : -delay;
      timing = new Timing(delay, skew, Math.abs(skew) + doubt > graceMs / 4.0);
    }
  }

  /** Notes why the neighbour cannot be worked with, in words that follow its name. */
  void noteMisfit(String why, long uptime) {
    misfit = why;
    misfitAt = uptime;
  }

  /** Whether its last hello was sent in another view. */
  boolean disagreesWith(View view) {
    return last != null && last.view() != view.digest();
  }

  long echo(long now) {
    return last == null ? Time.NEVER : last.time() + now - lastHeardNow;
  }

  long deafMs(long uptime) {
    return uptime - heardAt;
  }

  boolean hasExhaustedPatience(long uptime) {
    endTrials();
    return uptime - wellAt > patienceMs + MARGIN_MS;
  }

  /**
   * Whether a link that is down may come up: the two have heard each other for a while, and neither
   * has a backlog, which would hold the other up or be made late by it.
   */
  boolean passesTrial(Progress own, long now, long uptime) {
    if (last == null || !obstacle(own, uptime).isEmpty() || isSlow()) {
      endTrials();
      return false;
    }
    workingSince = Math.min(workingSince, now);
    Progress theirs = last.progress();
    if (trial == null || now - trial.since > graceMs + MAX_LAG_MS) {
      trial = new Trial(now, theirs.steps().highest(), own.steps().highest(), Time.NEVER);
    }
    if (!hasReached(own, trial.ownGoal, now) || !hasReached(theirs, trial.theirGoal, now)) {
      return false;
    }
    long lagMs = now - trial.since;
    boolean catchingUp = lagMs > LEVEL_MS && lagMs < 0.9 * trial.lagBeforeMs;
    trial = new Trial(now, theirs.steps().highest(), own.steps().highest(), lagMs);
    return !catchingUp && now - workingSince >= PROBATION_MS;
  }

  LinkStatus status(String site, boolean up, Progress own, long uptime) {
    boolean deaf = !isMisfit(uptime) && (last == null || deafMs(uptime) > HICCUP_MS);
    if (up && last != null && uptime - wellAt <= HICCUP_MS) {
      return new LinkStatus(site, State.UP, "", false, timing);
    }
    String problem = obstacle(own, uptime);
    if (problem.isEmpty()) {
      problem =
          isSlow()
              ? "takes too long to answer"
              : "answers, and joins when neither site has a backlog";
    }
    return new LinkStatus(site, up ? State.SILENT : State.DOWN, problem, deaf, timing);
  }

  private String obstacle(Progress own, long uptime) {
    if (isMisfit(uptime)) {
      return misfit;
    } else if (last == null || deafMs(uptime) > HICCUP_MS) {
      return "is not heard";
    } else if (last.progress().stalledMs() > HICCUP_MS) {
      return "is stalled, or still starting";
    } else if (last.deafMs() > HICCUP_MS) {
      return "does not hear this site";
    }
    return own.stalledMs() > HICCUP_MS ? "is waiting for this site" : "";
  }

  private boolean isMisfit(long uptime) {
    return !misfit.isEmpty() && uptime - misfitAt <= HICCUP_MS;
  }

  /** Hellos that are read after an outage show as a long trip too. */
  private boolean isSlow() {
    return timing == null || 2 * timing.delayMs() > finitePatienceMs();
  }

  /**
   * An agent without readings never gets there. It is given time, since they may be on their way.
   */
  private boolean hasReached(Progress site, long step, long now) {
    boolean waited = now - workingSince >= finitePatienceMs();
    return site.current() && (waited ? site.steps().lowestBusy() : site.steps().lowest()) >= step;
  }

  private long finitePatienceMs() {
    return patienceMs == Time.NEVER ? USUAL_PATIENCE_MS : patienceMs;
  }

  private void endTrials() {
    trial = null;
    workingSince = Time.NEVER;
  }

  private static long troubleMs(Hello hello) {
    return Math.max(hello.deafMs(), hello.progress().stalledMs());
  }
}
