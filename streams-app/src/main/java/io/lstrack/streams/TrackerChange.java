package io.lstrack.streams;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Law;
import io.lstrack.core.Scales;
import io.lstrack.core.Site;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.Differences;
import io.lstrack.core.check.Findings;
import io.lstrack.core.check.Stability;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.math.law.ClassicSettings;
import io.lstrack.core.internal.protocol.driver.ModelHistory;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.core.internal.support.Names;
import io.lstrack.streams.internal.broker.LastEstimates;
import io.lstrack.streams.internal.broker.ModelTopic;
import io.lstrack.streams.internal.broker.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Changes the sensors, the filter and the hold of a site that has run, as {@code lstrack apply}
 * does. Its instances need no restart, and those that are stopped take the change when they start.
 *
 * <pre>{@code
 * try (var change = TrackerChange.prepare(changed, changed.site(), null, client)) {
 *   System.out.println(change.differences());
 *   change.apply();
 *   change.awaitSwitch(Duration.ofSeconds(30)).ifPresent(System.out::println);
 * }
 * }</pre>
 */
public final class TrackerChange implements AutoCloseable {
  private static final long POLL_MS = 100;

  private final Tracker tracker;
  private final Site site;
  private final ClientProperties client;
  private final long fromStep;
  private final ModelTopic topic;
  private final ModelHistory history;
  private final Differences differences;
  private final int revision;

  /**
   * What the agents have settled.
   *
   * @param revision that of the estimates from then on; a later change's if it has replaced this
   *     one
   * @param time of the first step under it, or null if no step had run and none was asked for
   */
  public record Switch(int revision, @Nullable Instant time) {}

  private TrackerChange(
      Tracker tracker, Site site, @Nullable Instant at, ClientProperties client, ModelTopic topic) {
    this.tracker = tracker;
    this.site = site;
    this.client = client;
    this.topic = topic;
    history = topic.history();
    if (!topic.refresh() || history.size() == 0) {
      throw new BadInputException(
          "%s holds no model to change. Run the tracker first, as a client that may create, read and write that topic"
              .formatted(site.modelTopic()));
    }
    fromStep = at == null ? ModelHistory.NEXT_STEP : tracker.timeline().stepAt(at);
    history.requireApplicable(tracker);
    differences = Differences.between(history.applyTo(history.size() - 1, tracker), tracker);
    revision = history.size() - (differences.isEmpty() ? 1 : 0);
    if (!differences.isEmpty()) {
      history.requireSlots(tracker);
      requireStability();
    }
    if (at != null && !differences.isEmpty()) {
      requireAhead();
    }
  }

  /**
   * Compares a tracker with the settings that the site was last given. Nothing is changed yet.
   *
   * @param at the time of the earliest step for the change, or null for the next step
   * @param properties the client's, from {@code bootstrap.servers} on
   * @throws BadInputException if that step has run, or if the change needs a reset
   */
  public static TrackerChange prepare(
      Tracker changed, Site site, @Nullable Instant at, Map<String, ?> properties) {
    Sites.requireRows(changed, site);
    ClientProperties client = ClientProperties.of(changed, properties);
    ModelTopic topic = new ModelTopic(site, client);
    try {
      return new TrackerChange(changed, site, at, client, topic);
    } catch (RuntimeException e) {
      topic.close();
      throw e;
    }
  }

  /** What will change. */
  public Differences differences() {
    return differences;
  }

  /** The number that it gets. If nothing differs, that of the last change. */
  public int revision() {
    return revision;
  }

  /**
   * Hands the change to the site, unless nothing differs. It takes two seconds, after which every
   * instance takes the readings of new sensors.
   *
   * @throws BadInputException if another change has been applied since this one was prepared
   */
  public void apply() {
    if (differences.isEmpty()) {
      return;
    }
    try (Topics topics = new Topics(tracker, site, client)) {
      topics.requireLastingModelTopic();
    }
    if (!topic.write(revision, tracker, fromStep)) {
      throw new BadInputException("another change was applied meanwhile, so this one was not");
    }
    sleep(ModelTopic.FRESH_MS);
  }

  /** Waits until all agents that need the change hold it. Empty if that takes longer. */
  public Optional<Switch> awaitSwitch(Duration timeout) {
    Instant giveUp = Instant.now().plus(timeout);
    while (topic.refresh()
        && history.switchOf(revision, tracker.timeline()).isEmpty()
        && Instant.now().isBefore(giveUp)) {
      sleep(POLL_MS);
    }
    return history
        .switchOf(revision, tracker.timeline())
        .map(it -> new Switch(it.revision(), it.time()));
  }

  @Override
  public void close() {
    topic.close();
  }

  private void requireAhead() {
    try (Topics topics = new Topics(tracker, site, client)) {
      long last = LastEstimates.step(site, topics.life(), client).orElse(Long.MIN_VALUE);
      if (fromStep <= last) {
        Timeline timeline = tracker.timeline();
        throw new BadInputException(
            "the step at %s has already run; the tracker has reached %s"
                .formatted(timeline.timeOf(fromStep), timeline.timeOf(last)));
      }
    }
  }

  /** The classic law keeps the gains and the scales that it started with. */
  private void requireStability() {
    if (!(tracker.law() instanceof Law.Classic law)) {
      return;
    }
    ClassicSettings kept = history.classicSettings(tracker);
    Scales scales =
        new Scales.Stated(Names.zip(tracker.model().unknowns(), kept.scales().toArray()));
    Law same = law.withGains(kept.alpha(), kept.kp(), kept.ki()).withScales(scales);
    Stability trial = requireNonNull(Findings.of(tracker.toBuilder().law(same).build()).classic());
    if (Objects.equals(trial.stable(), false)) {
      throw new BadInputException(
          "the classic law would diverge on these rows with its gains (%s), and other gains need a reset"
              .formatted(kept.gains()));
    }
  }

  private static void sleep(long ms) {
    try {
      Thread.sleep(ms);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }
}
