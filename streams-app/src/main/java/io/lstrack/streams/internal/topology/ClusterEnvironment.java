package io.lstrack.streams.internal.topology;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.driver.SiteProtocol;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import io.lstrack.core.internal.protocol.storage.Journal;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.streams.internal.broker.BrokerWatcher;
import io.lstrack.streams.internal.broker.Clients;
import io.lstrack.streams.internal.broker.Input;
import io.lstrack.streams.internal.broker.TopicJournal;
import io.lstrack.streams.internal.broker.Topics;
import io.lstrack.streams.internal.broker.Topics.TopicIds;
import io.lstrack.streams.internal.metrics.Activity;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** A real cluster. */
final class ClusterEnvironment implements Environment {
  private final SiteProtocol file;
  private final Tracker tracker;
  private final Site site;
  private final ClientProperties client;
  private final Activity activity;

  private volatile @Nullable TopicIds topicIds;
  private @Nullable Integer maxRejectBytes;
  private volatile @Nullable BrokerWatcher watcher;
  private volatile @Nullable StoredRevisions stored;
  private volatile boolean closed;

  ClusterEnvironment(SiteProtocol file, ClientProperties client, Activity activity) {
    this.file = file;
    tracker = file.tracker();
    site = file.site();
    this.client = client;
    this.activity = activity;
  }

  @Override
  public TopicIds topicIds() {
    TopicIds known = topicIds;
    return known != null ? known : verifyTopics();
  }

  private synchronized TopicIds verifyTopics() {
    if (topicIds == null) {
      requireOpen();

      try (Topics topics = new Topics(tracker, site, client)) {
        topicIds = topics.verify();
      }
    }
    return topicIds;
  }

  @Override
  public KeyValueBytesStoreSupplier store(String name) {
    return Stores.persistentKeyValueStore(name);
  }

  @Override
  public long now() {
    BrokerWatcher current = watcher;
    return current == null ? System.currentTimeMillis() : current.now();
  }

  @Override
  public long tickIntervalMs() {
    return Clients.tickIntervalMs(tracker);
  }

  @Override
  public void connect() {
    stored();
  }

  @Override
  public SiteProtocol protocol() {
    return stored().protocol();
  }

  @Override
  public void publishFirstRevision() {
    stored().publishFirst();
  }

  @Override
  public synchronized int tuneTopics() {
    if (maxRejectBytes == null) {
      watcher().topics().tune();
      maxRejectBytes = watcher().topics().maxRejectBytes();
    }
    return maxRejectBytes;
  }

  @Override
  public RouterProgress progress(Input input, ProcessingContext context, Store store) {
    return new PartitionProgress(
        input, context.taskId().partition(), client, watcher(), stored(), store, activity);
  }

  @Override
  public @Nullable EndOffsets endOffsets() {
    BrokerWatcher.Ends ends = watcher().ends();
    return ends == null ? null : ends.endOffsets();
  }

  @Override
  public Journal journal(ProcessingContext context) {
    TopicPartition partition =
        new TopicPartition(site.exchangeTopic(), context.taskId().partition());
    return new TopicJournal(partition, client, watcher().offsets());
  }

  private BrokerWatcher watcher() {
    BrokerWatcher current = watcher;
    return current != null ? current : newWatcher();
  }

  private synchronized BrokerWatcher newWatcher() {
    if (watcher == null) {
      requireOpen();
      BrokerWatcher connected = new BrokerWatcher(tracker, site, client, topicIds(), activity);
      watcher = connected;
      // Closing does not wait for a connection that is under way, since the brokers may be down.
      if (closed) {
        connected.close();
      }
    }
    return watcher;
  }

  private StoredRevisions stored() {
    StoredRevisions current = stored;
    return current != null ? current : readRevisions();
  }

  private synchronized StoredRevisions readRevisions() {
    if (stored == null) {
      StoredRevisions read = new StoredRevisions(file, client, watcher());
      stored = read;
      if (closed) {
        read.close();
      }
    }
    return stored;
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("the tracker's topology is closed");
    }
  }

  @Override
  public void close() {
    closed = true;

    BrokerWatcher current = watcher;
    if (current != null) {
      current.close();
    }
    Utils.closeQuietly(stored, "reader of the model topic");
  }
}
