package io.lstrack.cli.internal.demo;

import static java.util.Objects.requireNonNull;

import io.lstrack.cli.internal.dashboard.Dashboard;
import io.lstrack.cli.internal.process.StopSignal;
import io.lstrack.core.Filter;
import io.lstrack.core.Law;
import io.lstrack.core.Site;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.producers.SyntheticSensors;
import io.lstrack.schemas.Estimate;
import io.lstrack.streams.TrackerInstance;
import io.lstrack.streams.TrackerTopology;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs the example on three sites with a cluster each, takes one away, and brings it back. */
final class SitesDemo {
  private static final String LOST = "west";
  private static final Duration PATIENCE = Duration.ofSeconds(6);
  private static final Duration OUTAGE = Duration.ofSeconds(16);
  private static final Duration PAUSE = Duration.ofMillis(15);
  private static final int STEPS_PER_LINE = 2 * Example.STEPS_PER_SECOND;
  private static final Map<String, List<String>> SITES =
      Map.of("north", List.of("a1", "a2"), "south", List.of("a3", "a4"), LOST, List.of("a5", "a6"));

  private final Map<String, SiteCluster> clusters = new TreeMap<>();
  private final List<Pipeline> pipelines = new ArrayList<>();
  private final List<SiteScore> scores = new ArrayList<>();
  private final SyntheticSensors sensors = Example.sensors(Long.MAX_VALUE);
  private final Timeline timeline;
  private final PrintWriter err;
  private long first;

  /** Starts the clusters and the sites. The dashboard shows the first. */
  SitesDemo(Dashboard dashboard, CleanUp cleanUp, PrintWriter err) {
    this.err = err;
    err.println("Starting three Kafka brokers, each with a Schema Registry, in this process.");
    Map<String, Map<String, String>> addresses = new HashMap<>();
    for (String site : SITES.keySet()) {
      SiteCluster cluster = cleanUp.add(new SiteCluster());
      clusters.put(site, cluster);
      addresses.put(site, Map.of(ClientProperties.BROKERS, cluster.bootstrapServers()));
    }
    Tracker plain = Example.tracker("demo", Law.calibrated());
    Tracker tracker =
        plain.toBuilder()
            .sites(SITES)
            .clusters(addresses)
            .patience(PATIENCE)
            .filter(new Filter.None())
            .badData(null)
            .bandwidth(plain.model().unknowns().size())
            .grace(Duration.ofSeconds(2))
            .kafka(plain.kafka().withPartitions(1))
            .build();
    timeline = tracker.timeline();
    for (Site site : tracker.sites()) {
      Map<String, Object> client = requireNonNull(clusters.get(site.name())).client();
      TrackerInstance instance =
          pipelines.isEmpty()
              ? dashboard.start(tracker, site, ClientProperties.of(client))
              : TrackerInstance.start(TrackerTopology.of(tracker, site, client));
      pipelines.add(Pipeline.around(tracker, instance, client, cleanUp));
      scores.add(new SiteScore(tracker, site));
    }
    err.println("Three sites track six tank levels. Each has two agents, and its own broker.");
    err.println("Dashboard of north: " + dashboard.url());
  }

  /** Sends for the duration, and beyond it until all sites are together again. */
  void run(Duration duration, StopSignal stop) {
    long startNanos = System.nanoTime();
    while (!pipelines.stream().allMatch(SitesDemo::isLinked)) {
      Demo.requireProgress(startNanos, "the sites have not met");
      if (stop.await(PAUSE)) {
        return;
      }
    }
    long steps = stepsIn(duration);
    long away = steps / 5;
    long back = away + stepsIn(OUTAGE);
    first = timeline.stepAt(Instant.now());
    long sent = 0;
    long backNanos = 0;
    try {
      for (;
          !stop.await(PAUSE) && (sent < Math.max(steps, back + 1) || !isTogether(back));
          collect()) {
        for (; !timeline.timeOf(first + sent).isAfter(Instant.now()); sent++) {
          send(sent);
          if (sent == away) {
            err.printf(
                "Taking away the broker of %s. The others wait for %d s.%n",
                LOST, PATIENCE.toSeconds());
            lost().takeAway();
          } else if (sent == back) {
            err.println("Bringing it back. Its sensors' producer has held their readings.");
            lost().bringBack();
            backNanos = System.nanoTime();
          } else if (sent > back && !isTogether(back)) {
            Demo.requireProgress(backNanos, LOST + " has not rejoined");
          }
        }
      }
    } finally {
      // The clients of the site that is away cannot close until its cluster is back.
      if (sent > away && sent <= back) {
        lost().bringBack();
      }
    }
    if (isTogether(back)) {
      err.println(LOST + " has rejoined: all three sites solve each step together again.");
    }
    awaitPublished(first + sent - 1, stop);
  }

  private void awaitPublished(long step, StopSignal stop) {
    long startNanos = System.nanoTime();
    for (;
        !stop.await(PAUSE) && !scores.stream().allMatch(it -> it.hasPublished(step));
        collect()) {
      Demo.requireProgress(startNanos, "the last steps have not been published");
    }
  }

  void printSummary(PrintWriter out) {
    out.println(SiteScore.heading());
    scores.forEach(score -> out.println(score.row()));
    out.println();
    out.println("Errors are relative to a direct solve over the readings not named as missing.");
  }

  private void send(long step) {
    Map<String, @Nullable Double> readings = sensors.readings(step);
    pipelines.forEach(pipeline -> pipeline.send(first + step, readings));
    if (step > 0 && step % STEPS_PER_LINE == 0) {
      err.printf(
          "%3d s   %s%n",
          step / Example.STEPS_PER_SECOND,
          scores.stream().map(SiteScore::progress).collect(Collectors.joining("   ")));
    }
  }

  private void collect() {
    for (int site = 0; site < pipelines.size(); site++) {
      for (Estimate estimate : pipelines.get(site).poll()) {
        scores.get(site).accept(estimate, sensors.readings(estimate.getStep() - first));
      }
    }
  }

  private boolean isTogether(long sinceStep) {
    return scores.stream()
        .allMatch(it -> it.hasPublished(first + sinceStep) && it.isWithAllSites());
  }

  private SiteCluster lost() {
    return requireNonNull(clusters.get(LOST));
  }

  private static boolean isLinked(Pipeline site) {
    return site.isRunning()
        && site.instance().status().links().stream().allMatch(link -> link.state().equals("up"));
  }

  private static long stepsIn(Duration time) {
    return time.toMillis() * Example.STEPS_PER_SECOND / 1000;
  }
}
