package io.lstrack.streams;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.streams.internal.StateFolder;
import io.lstrack.streams.internal.broker.Reset;
import io.lstrack.streams.internal.broker.Topics;
import java.util.Map;

/** Creates and deletes a tracker's topics. */
public final class TrackerTopics {
  private TrackerTopics() {}

  /**
   * Creates those of a site's topics that are missing, with the settings that the tracker relies
   * on. It may be called at any time and by many at once. Topics that the client is not allowed to
   * see or to create are left alone.
   *
   * @param properties the client's, from {@code bootstrap.servers} on
   */
  public static void create(Tracker tracker, Site site, Map<String, ?> properties) {
    try (Topics topics = new Topics(tracker, site, ClientProperties.of(tracker, properties))) {
      topics.create();
    }
  }

  /**
   * Deletes a site's state, as {@code lstrack reset} does: its offsets, exchange topic, changelogs
   * and local copies. The next start begins at the oldest observation that Kafka still holds.
   *
   * @throws io.lstrack.core.BadInputException if an instance of the site is running
   */
  public static void reset(Tracker tracker, Site site, Map<String, ?> properties) {
    delete(tracker, site, properties, false);
  }

  /**
   * Does a {@link #reset}, after which the next start passes over the observations that Kafka holds
   * now. That start must come before the brokers forget the group's offsets, by default in a week.
   */
  public static void resetFromNow(Tracker tracker, Site site, Map<String, ?> properties) {
    reset(tracker, site, properties);
    try (Reset reset = new Reset(tracker, site, ClientProperties.of(tracker, properties))) {
      reset.skipObservations();
    }
  }

  /** Does a {@link #reset}, and deletes the site's observations, estimates and rejects too. */
  public static void delete(Tracker tracker, Site site, Map<String, ?> properties) {
    delete(tracker, site, properties, true);
  }

  private static void delete(
      Tracker tracker, Site site, Map<String, ?> properties, boolean withRecords) {
    ClientProperties client = ClientProperties.of(tracker, properties);
    try (Reset reset = new Reset(tracker, site, client)) {
      reset.delete(withRecords);
    }
    StateFolder.delete(StateFolder.root(client), site);
  }
}
