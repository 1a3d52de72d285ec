package io.lstrack.streams;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.streams.internal.Topics;
import java.util.Map;

/** Sets up a tracker's topics. */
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
    try (Topics topics = new Topics(tracker, site, properties)) {
      topics.create();
    }
  }
}
