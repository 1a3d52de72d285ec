package io.lstrack.streams.internal;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.streams.internal.broker.Topics;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.metrics.Stalls;
import io.lstrack.streams.internal.topology.SiteTopology;
import java.time.Duration;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.InvalidSessionTimeoutException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.MissingSourceTopicException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running instance of a site: its topics set up, its state folder claimed, Streams started. */
public final class Instance implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Instance.class);
  private static final Duration CLOSING_TIME = Duration.ofSeconds(10);

  private final SiteTopology topology;
  private final StateFolder folder;
  private final KafkaStreams streams;
  private final AtomicReference<@Nullable RuntimeException> failure = new AtomicReference<>();
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile boolean closed;

  private Instance(SiteTopology topology, StateFolder folder, KafkaStreams streams) {
    this.topology = topology;
    this.folder = folder;
    this.streams = streams;
  }

  /** Starts the site's nodes alone. */
  public static Instance start(SiteTopology site) {
    return start(site, site.addTo(new Topology()), site.properties().singleInput());
  }

  /**
   * Starts a topology that holds the site's nodes, once the neighbouring sites have made their
   * topics. A start that fails closes all that it has opened, and the site's topology.
   */
  public static Instance start(SiteTopology site, Topology whole, Properties properties) {
    StateFolder folder = null;
    KafkaStreams streams = null;
    try {
      site.logStalls();
      prepareTopics(site);
      folder = StateFolder.claim(StateFolder.root(site.client()), site.site(), site.life());
      site.connect();
      properties.put(StreamsConfig.STATE_DIR_CONFIG, folder.path().toString());
      streams = new KafkaStreams(whole, properties);
      Instance instance = new Instance(site, folder, streams);
      streams.setUncaughtExceptionHandler(instance::onFailure);
      streams.setStateListener((state, before) -> instance.noteState(state));
      streams.start();
      return instance;
    } catch (RuntimeException e) {
      Utils.closeQuietly(streams, "Kafka Streams");
      Utils.closeQuietly(site, "topology");
      Utils.closeQuietly(folder, "state folder");
      throw e;
    }
  }

  private static void prepareTopics(SiteTopology site) {
    Tracker tracker = site.tracker();
    Stalls stalls = site.activity().stalls();
    try (Topics topics = new Topics(tracker, site.site(), site.client())) {
      stalls.waiting(
          topics, Stalls.Cause.STARTUP, () -> "the brokers have not set up the topics yet");
      topics.create();
      topics.growRouterChangelog();
      stalls.done(topics);
      Layout layout = site.layout();
      if (!layout.isLinked()) {
        for (int number : layout.neighbouringSites(site.siteNumber())) {
          awaitSite(topics, tracker.sites().get(number), stalls);
        }
      }
    }
  }

  private static void awaitSite(Topics topics, Site neighbour, Stalls stalls) {
    while (!topics.isReady(neighbour)) {
      stalls.waiting(
          neighbour,
          Stalls.Cause.NEIGHBOUR,
          () ->
              "site %s has not created %s yet (if it has a cluster of its own, name that under clusters)"
                  .formatted(neighbour.name(), neighbour.exchangeTopic()));
      LockSupport.parkNanos(Duration.ofMillis(500).toNanos());
      if (Thread.interrupted()) {
        throw new InterruptException("while waiting for site " + neighbour.name());
      }
    }
    stalls.done(neighbour);
  }

  public Site site() {
    return topology.site();
  }

  /** The id that its estimates carry as their life. It changes when the site is reset. */
  public String life() {
    return topology.life();
  }

  public Activity activity() {
    return topology.activity();
  }

  /** For its state, its metrics and what it knows of the other instances. */
  public KafkaStreams streams() {
    return streams;
  }

  /** The time on the clock that stamps arrivals, in epoch milliseconds. */
  public long now() {
    return topology.now();
  }

  /** Throws the reason if the instance has stopped by itself. */
  public void throwIfFailed() {
    RuntimeException reason = failure.get();
    if (reason != null) {
      throw reason;
    }
  }

  /** Waits until the instance is closed or has failed. */
  public void awaitStop() throws InterruptedException {
    stopped.await();
    throwIfFailed();
  }

  private void noteState(KafkaStreams.State state) {
    Stalls stalls = activity().stalls();
    if (state == KafkaStreams.State.REBALANCING) {
      stalls.waiting(
          this,
          Stalls.Cause.STARTUP,
          () -> "Kafka Streams is joining its group, or restoring the agents' state");
    } else {
      stalls.done(this);
    }
  }

  /**
   * Replaces a thread that died of an outage. Any other failure would only happen again, and stops
   * the instance.
   */
  private StreamThreadExceptionResponse onFailure(Throwable thrown) {
    Throwable reason = thrown;
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      String context = String.valueOf(reason.getMessage());
      reason = cause;
      if (cause instanceof BadInputException) {
        break;
      }
      if (cause instanceof InvalidSessionTimeoutException) {
        reason =
            new BadInputException(
                "the brokers refuse a session.timeout.ms of %d. Set that property to a value from their group.min.session.timeout.ms to their group.max.session.timeout.ms, such as 45000"
                    .formatted(topology.properties().sessionTimeout().toMillis()),
                cause);
        break;
      }
      if (cause instanceof MissingSourceTopicException) {
        reason =
            new BadInputException(
                "a topic that the application reads was deleted while it ran. If it was one of the"
                    + " tracker's, stop all instances and run 'lstrack reset'",
                cause);
        break;
      }
      if (cause instanceof RecordTooLargeException) {
        reason =
            new BadInputException(
                "a record is too large for its topic. Give the tracker's topics a max.message.bytes of 1 MiB and start again; nothing is lost. %s"
                    .formatted(context.lines().findFirst().orElse("")),
                cause);
        break;
      }
      if (cause instanceof RetriableException) {
        LOG.warn("Recovering from: {}", cause.getMessage());
        return StreamThreadExceptionResponse.REPLACE_THREAD;
      }
    }
    // Closing ends a wait for the registry with an exception, which is no failure.
    if (!closed) {
      failure.compareAndSet(
          null,
          reason instanceof RuntimeException unchecked
              ? unchecked
              : new IllegalStateException(reason.toString(), thrown));
    }
    stopped.countDown();
    return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
  }

  /** Leaves the group, so that the other instances take over at once. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    topology.codec().stopWaiting();
    streams.close(
        CloseOptions.timeout(CLOSING_TIME)
            .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
    topology.close();
    folder.close();
    stopped.countDown();
  }
}
