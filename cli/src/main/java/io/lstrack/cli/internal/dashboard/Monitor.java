package io.lstrack.cli.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.cli.internal.dashboard.LatestEstimates.Latest;
import io.lstrack.cli.internal.dashboard.Peers.Peer;
import io.lstrack.cli.internal.dashboard.Sampler.Sample;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.support.Names;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Reject;
import io.lstrack.schemas.TrackerSerdes;
import io.lstrack.streams.TrackerInstance;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serde;
import org.jspecify.annotations.Nullable;

/** Answers questions about a whole site, from its topics and its instances. */
final class Monitor implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofSeconds(3);

  private final Site site;
  private final List<String> unknowns;
  private final ExecutorService threads = Executors.newCachedThreadPool(Monitor::daemon);
  private final List<TopicTail> tails = new ArrayList<>();
  private final Serde<Estimate> estimateSerde;
  private final Serde<Reject> rejectSerde;
  private final Serde<Estimate> json = TrackerSerdes.jsonEstimates(Map.of());
  private final Sampler<LatestEstimates.View> latest;
  private final Sampler<List<History.Point>> history;
  private final Sampler<RecentRejects.View> rejects;
  private final Sampler<List<Peer>> peers;

  /**
   * All that the page shows of the moment.
   *
   * @param steps see {@link LatestEstimates.View}
   * @param timeMs when the estimates were last read
   * @param times those of the series' values
   * @param problems why parts of it are out of date
   */
  record State(
      double steps,
      long timeMs,
      long nowMs,
      @Nullable Summary summary,
      long[] times,
      List<Series> series,
      RecentRejects.View rejects,
      List<Peer> instances,
      List<String> problems) {}

  /** A chosen unknown over time, and its latest standard error if that is known. */
  record Series(int unknown, double[] values, @Nullable Double standardError) {}

  Monitor(Tracker tracker, TrackerInstance instance, ClientProperties client, String ownAddress) {
    site = instance.site();
    unknowns = tracker.model().unknowns();
    estimateSerde = TrackerSerdes.estimates(client.all());
    rejectSerde = TrackerSerdes.rejects(client.all());
    String life = instance.status().life();
    // The topic may still hold estimates from before a reset.
    Decoder<Estimate> decoder = new Decoder<>(estimateSerde, it -> it.getLife().equals(life));
    latest =
        sampler(
            LatestEstimates.View.NONE,
            new LatestEstimates(site, tail(site.estimatesTopic(), client), decoder));
    history =
        sampler(
            List.of(), new History(site, unknowns, tail(site.estimatesTopic(), client), decoder));
    rejects =
        sampler(
            RecentRejects.View.NONE,
            new RecentRejects(
                tail(site.rejectsTopic(), client), new Decoder<>(rejectSerde, any -> true)));
    peers = sampler(List.of(), new Peers(tracker, instance, ownAddress, threads));
  }

  State state(List<Integer> chosen) {
    var askedLatest = latest.ask();
    var askedHistory = history.ask();
    var askedRejects = rejects.ask();
    var askedPeers = peers.ask();
    LatestEstimates.View view = askedLatest.join().value();
    List<History.Point> points = askedHistory.join().value();
    return new State(
        view.steps(),
        view.timeMs(),
        System.currentTimeMillis(),
        Summary.of(view).orElse(null),
        points.stream().mapToLong(History.Point::timeMs).toArray(),
        chosen.stream().map(unknown -> series(unknown, points, view)).toList(),
        askedRejects.join().value(),
        askedPeers.join().value(),
        Stream.of(askedLatest, askedHistory, askedRejects, askedPeers)
            .map(asked -> asked.join().problem())
            .filter(Objects::nonNull)
            .distinct()
            .toList());
  }

  /** The latest that is known, also while the topic cannot be read. Empty if there is none yet. */
  Optional<Summary> summary() {
    return Summary.of(latest.ask().join().value());
  }

  /** An agent's latest estimate, or the site's. An older one never stands in for it. */
  Reply estimate(@Nullable String agent) {
    if (agent != null && !site.agents().contains(agent)) {
      return Reply.error(404, site.applicationId() + " has no agent " + Names.quote(agent));
    }
    Sample<LatestEstimates.View> sample = latest.ask().join();
    if (sample.problem() != null) {
      return Reply.error(503, "cannot read " + site.estimatesTopic() + ": " + sample.problem());
    }
    LatestEstimates.View view = sample.value();
    Optional<Latest> found =
        agent == null ? view.newest() : Optional.ofNullable(view.byAgent().get(agent));
    return found
        .map(it -> json.serializer().serialize(site.estimatesTopic(), it.estimate()))
        .map(bytes -> new Reply(200, Reply.JSON, new String(bytes, UTF_8) + "\n"))
        .orElseGet(() -> Reply.error(503, "there is no estimate yet"));
  }

  private Series series(int unknown, List<History.Point> points, LatestEstimates.View view) {
    return new Series(
        unknown,
        points.stream().mapToDouble(point -> point.values()[unknown]).toArray(),
        view.newest()
            .map(newest -> newest.estimate().getStandardErrors().get(unknowns.get(unknown)))
            .orElse(null));
  }

  private TopicTail tail(String topic, ClientProperties client) {
    TopicTail tail = new TopicTail(topic, client);
    tails.add(tail);
    return tail;
  }

  private <T> Sampler<T> sampler(T initial, Supplier<T> source) {
    return new Sampler<>(initial, source, threads, TIMEOUT);
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "lstrack-dashboard");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public void close() {
    threads.shutdownNow();
    tails.forEach(TopicTail::close);
    estimateSerde.close();
    rejectSerde.close();
    json.close();
  }
}
