package io.lstrack.streams.internal.topology;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.change.Change;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.streams.internal.broker.BrokerWatcher;
import io.lstrack.streams.internal.broker.ModelTopic;
import org.apache.kafka.common.errors.AuthorizationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A site's {@link Revisions} as its model topic has them, whichever of them the file holds. */
final class StoredRevisions implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StoredRevisions.class);
  private static final long INTERVAL_MS = 500;

  private final ModelTopic topic;
  private final BrokerWatcher watcher;
  private final Revisions revisions;
  private final boolean usable;
  private volatile long refreshedAt = Long.MIN_VALUE;

  StoredRevisions(Plan file, Site site, ClientProperties client, BrokerWatcher watcher) {
    this.watcher = watcher;
    topic = new ModelTopic(site, client);
    try {
      usable = topic.refresh();
      revisions = new Revisions(firstPlan(file).prepared(), this::refresh);
      refresh();
    } catch (RuntimeException e) {
      topic.close();
      throw e;
    }
    watcher.repeat("read " + site.modelTopic(), INTERVAL_MS, this::refresh);
  }

  Revisions revisions() {
    return revisions;
  }

  /** Makes sure that it has every change that had been applied when a reading arrived. */
  void coverArrival(long arrival) {
    if (refreshedAt + ModelTopic.FRESH_MS < arrival) {
      refresh();
      // If time stamps lie in the future, do not read the topic again for every record.
      refreshedAt = Math.max(refreshedAt, arrival - ModelTopic.FRESH_MS / 2);
    }
  }

  /**
   * Writes the first settings, for a change to be compared with. The state must agree with them.
   */
  void publishFirst() {
    Change first = Change.to(revisions.tracker(0), 0);
    try {
      if (usable && topic.size() <= 1 && !topic.has(0, first)) {
        topic.write(0, first);
      }
    } catch (AuthorizationException denied) {
      LOG.debug("Changes cannot be applied: {}", denied.getMessage());
    }
  }

  private Plan firstPlan(Plan file) {
    if (topic.size() <= 1) {
      return file;
    }
    Tracker tracker = file.tracker();
    Change first = topic.get(0);
    Change.to(tracker, 0).requireToFollow(first);
    int latest = topic.size() - 1;
    if (!topic.get(latest).isMetBy(tracker)) {
      LOG.warn(
          "The file's sensors, filter or hold differ from those of change {}, the last that was"
              + " applied. The tracker follows the changes; 'lstrack apply --dry-run' shows how the"
              + " file differs",
          latest);
    }
    return first.isMetBy(tracker) ? file : Plan.of(first.applyTo(tracker));
  }

  private synchronized void refresh() {
    long time = watcher.now();
    topic.refresh();
    while (revisions.latest() + 1 < topic.size()) {
      revisions.add(topic.get(revisions.latest() + 1));
    }
    refreshedAt = Math.max(refreshedAt, time);
  }

  @Override
  public void close() {
    topic.close();
  }
}
