package io.lstrack.cli.internal;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.Plan;
import io.lstrack.core.internal.protocol.Router;
import io.lstrack.streams.TrackerTopics;
import io.lstrack.streams.internal.Instance;
import io.lstrack.streams.internal.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.common.utils.Utils;

/** All sites of a tracker, running in this process for one command, which leaves nothing behind. */
public final class ScratchTracker implements AutoCloseable {
  private final Tracker tracker;
  private final Map<String, Object> client;
  private final boolean deleteTopics;
  private final Path stateRoot;
  private final List<Instance> instances = new ArrayList<>();

  /**
   * Creates the topics and starts an instance for each site.
   *
   * @param deleteTopics false if the whole cluster is about to go anyway
   */
  public ScratchTracker(
      Plan plan, Map<String, Object> client, Router.Feed feed, boolean deleteTopics) {
    this.tracker = plan.tracker();
    this.client = client;
    this.deleteTopics = deleteTopics;

    try {
      stateRoot = Files.createTempDirectory("lstrack-state-");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    try {
      tracker.sites().forEach(site -> TrackerTopics.create(tracker, site, client));
      tracker
          .sites()
          .forEach(site -> instances.add(Instance.start(plan, site, client, stateRoot, feed)));
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** A name that starts like this one, so that the same ACLs apply, but is nobody else's. */
  public static String freshName(String name) {
    String suffix = "-" + UUID.randomUUID().toString().substring(0, 8);
    return name.substring(0, Math.min(name.length(), 90)) + suffix;
  }

  public Tracker tracker() {
    return tracker;
  }

  /** The properties for clients of its topics. */
  public Map<String, Object> client() {
    return client;
  }

  /** One per site. */
  public List<Instance> instances() {
    return instances;
  }

  /** Stops the instances, which flushes all that they wrote. The topics stay until closing. */
  public void stop() {
    instances.forEach(Instance::close);
    instances.clear();
  }

  @Override
  public void close() {
    stop();
    try {
      Utils.delete(stateRoot.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    for (Site site : deleteTopics ? tracker.sites() : List.<Site>of()) {
      try (Topics topics = new Topics(tracker, site, client)) {
        topics.delete(true);
      }
    }
  }
}
