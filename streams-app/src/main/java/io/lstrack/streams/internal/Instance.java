package io.lstrack.streams.internal;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.internal.protocol.Plan;
import io.lstrack.core.internal.protocol.Router.Feed;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running instance of a site: its topics set up, its state folder claimed, Streams started. */
public final class Instance implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Instance.class);
  private static final Duration CLOSING_TIME = Duration.ofSeconds(10);

  private final Assembly assembly;
  private final StateFolder folder;
  private final KafkaStreams streams;
  private final AtomicReference<@Nullable RuntimeException> failure = new AtomicReference<>();

  private Instance(Assembly assembly, Path stateRoot) {
    this.assembly = assembly;
    folder = StateFolder.claim(stateRoot, site(), assembly.life());
    Properties properties = assembly.properties();
    properties.put("state.dir", folder.path().toString());
    streams = new KafkaStreams(assembly.topology(), properties);
    streams.setUncaughtExceptionHandler(this::onFailure);
    streams.start();
  }

  /** Starts, once the neighbouring sites have made their topics. */
  public static Instance start(
      Plan plan, Site site, Map<String, ?> client, Path stateRoot, Feed feed) {
    Assembly assembly = Assembly.onCluster(plan, site, client, feed);
    try (Topics topics = new Topics(plan.tracker(), site, client)) {
      topics.create();
      topics.followObservations();
      for (int number : plan.layout().neighbouringSites(assembly.siteNumber())) {
        awaitSite(topics, plan.tracker().sites().get(number));
      }
    }
    return new Instance(assembly, stateRoot);
  }

  private static void awaitSite(Topics topics, Site neighbour) {
    for (int tries = 0; !topics.isReady(neighbour); tries++) {
      if (tries % 60 == 0) {
        LOG.info("Waiting for site {} to create {}", neighbour.name(), neighbour.exchangeTopic());
      }
      LockSupport.parkNanos(Duration.ofMillis(500).toNanos());
      if (Thread.interrupted()) {
        throw new InterruptException("while waiting for site " + neighbour.name());
      }
    }
  }

  public Site site() {
    return assembly.site();
  }

  /** What its estimates carry in the field of this name. */
  public String life() {
    return assembly.life();
  }

  public Activity activity() {
    return assembly.activity();
  }

  /** For its state, its metrics and what it knows of the other instances. */
  public KafkaStreams streams() {
    return streams;
  }

  /** The time on the clock that stamps arrivals, in epoch milliseconds. */
  public long now() {
    return ((Cluster) assembly.surroundings()).now();
  }

  /** Throws the reason if the instance has stopped by itself. */
  public void throwIfFailed() {
    RuntimeException reason = failure.get();
    if (reason != null) {
      throw reason;
    }
  }

  /** An outage is sat out with a new thread. Anything else would only happen again. */
  private StreamThreadExceptionResponse onFailure(Throwable thrown) {
    Throwable reason = thrown;
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      reason = cause;
      if (cause instanceof BadInputException) {
        break;
      }
      if (cause instanceof RetriableException) {
        LOG.warn("Recovering from: {}", cause.getMessage());
        return StreamThreadExceptionResponse.REPLACE_THREAD;
      }
    }
    failure.compareAndSet(
        null,
        reason instanceof RuntimeException unchecked
            ? unchecked
            : new IllegalStateException(reason.toString(), thrown));
    return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
  }

  /** Leaves the group, so that the other instances take over at once. */
  @Override
  public void close() {
    assembly.records().close();
    streams.close(
        CloseOptions.timeout(CLOSING_TIME)
            .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
    assembly.close();
    folder.close();
  }
}
