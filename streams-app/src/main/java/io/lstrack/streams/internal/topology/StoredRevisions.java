package io.lstrack.streams.internal.topology;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.driver.ModelHistory;
import io.lstrack.core.internal.protocol.driver.SiteProtocol;
import io.lstrack.streams.internal.broker.BrokerWatcher;
import io.lstrack.streams.internal.broker.ModelTopic;
import org.apache.kafka.common.errors.AuthorizationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a site's revisions up to date with its model topic, whichever of them the file holds. */
final class StoredRevisions implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StoredRevisions.class);
  private static final long INTERVAL_MS = 500;

  private final ModelTopic topic;
  private final BrokerWatcher watcher;
  private final SiteProtocol protocol;
  private final boolean usable;
  private volatile long refreshedAt = Long.MIN_VALUE;

  StoredRevisions(SiteProtocol file, ClientProperties client, BrokerWatcher watcher) {
    Site site = file.site();
    this.watcher = watcher;
    topic = new ModelTopic(site, client);
    try {
      usable = topic.refresh();
      protocol = file.following(topic.history(), this::refresh);
      warnIfOutdated(file.tracker());
      refresh();
    } catch (RuntimeException e) {
      topic.close();
      throw e;
    }
    watcher.repeat("read " + site.modelTopic(), INTERVAL_MS, this::refresh);
  }

  SiteProtocol protocol() {
    return protocol;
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
    Tracker first = protocol.tracker();
    ModelHistory history = topic.history();
    try {
      if (usable && history.size() <= 1 && !history.has(0, first, 0)) {
        topic.write(0, first, 0);
      }
    } catch (AuthorizationException denied) {
      LOG.debug("Changes cannot be applied: {}", denied.getMessage());
    }
  }

  private void warnIfOutdated(Tracker file) {
    int latest = topic.history().size() - 1;
    if (latest > 0 && !topic.history().isMetBy(latest, file)) {
      LOG.warn(
          "The file's sensors, filter or hold differ from those of change {}, the last that was"
              + " applied. The tracker follows the changes; 'lstrack apply --dry-run' shows how the"
              + " file differs",
          latest);
    }
  }

  private synchronized void refresh() {
    long time = watcher.now();
    topic.refresh();
    protocol.catchUp(topic.history());
    refreshedAt = Math.max(refreshedAt, time);
  }

  @Override
  public void close() {
    topic.close();
  }
}
