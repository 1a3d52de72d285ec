package io.lstrack.cli.internal.command;

import io.lstrack.cli.internal.cluster.ClusterFlags;
import io.lstrack.cli.internal.flags.SiteFlags;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.streams.TrackerTopics;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Sends the readings of one site, or of all, after creating any topics that are missing. */
final class SiteFeed implements AutoCloseable {
  private final Set<String> sensors;
  private final ObservationProducer producer;

  /** Connects. Without a site's name it feeds every site that has sensors in the model. */
  SiteFeed(Tracker tracker, @Nullable String siteName, ClusterFlags cluster) {
    List<String> modelled = tracker.model().agents();
    List<Site> sites =
        SiteFlags.oneOrAll(tracker, siteName).stream()
            .filter(site -> !Collections.disjoint(site.agents(), modelled))
            .toList();
    if (sites.isEmpty()) {
      throw new BadInputException("--site: the model has no sensor at " + siteName);
    }
    Set<String> agents =
        sites.stream().flatMap(site -> site.agents().stream()).collect(Collectors.toSet());
    sensors =
        tracker.model().sensors().stream()
            .filter(sensor -> agents.contains(sensor.agent()))
            .map(Sensor::name)
            .collect(Collectors.toSet());
    Map<String, Object> client = cluster.connect(tracker).all();
    sites.forEach(site -> TrackerTopics.create(tracker, site, client));
    producer = new ObservationProducer(tracker, client);
  }

  void send(Instant time, Map<String, @Nullable Double> readings) {
    Map<String, @Nullable Double> ours = new LinkedHashMap<>(readings);
    ours.keySet().retainAll(sensors);
    producer.send(time, ours);
  }

  @Override
  public void close() {
    producer.close();
  }
}
