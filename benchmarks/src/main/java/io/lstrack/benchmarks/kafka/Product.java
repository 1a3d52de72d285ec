package io.lstrack.benchmarks.kafka;

import io.lstrack.cli.internal.cluster.Sandbox;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.driver.SiteProtocol;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.streams.TrackerTopics;
import io.lstrack.streams.internal.Instance;
import io.lstrack.streams.internal.metrics.Activity;
import io.lstrack.streams.internal.topology.SiteTopology;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/** lstrack as {@code lstrack run} runs it. */
final class Product implements Estimating {
  private final Tracker tracker;
  private final Sandbox sandbox;
  private final List<Instance> instances;
  private final Sensors sensors;

  /** Starts, and gets the first step behind it, which waits for the grace. */
  Product(Workload workload, Map<String, Object> client) {
    this(workload, false, client);
  }

  /** The same, perhaps with each site holding only its own rows. */
  Product(Workload workload, boolean ownRows, Map<String, Object> client) {
    Workload own = workload.renamed();
    tracker = own.tracker();
    sandbox = Sandbox.on(client);
    sandbox.deleteOnClose(own.tracker());
    List<Site> sites = own.tracker().sites();
    // The first site would otherwise wait for the topics of those that start after it.
    sites.stream().skip(1).forEach(site -> TrackerTopics.create(own.tracker(), site, client));
    instances =
        sites.stream()
            .map(
                site ->
                    SiteTopology.onCluster(
                        SiteProtocol.live(
                            ownRows ? Sites.withRowsOf(site, tracker) : tracker, site),
                        sandbox.client()))
            .map(Instance::start)
            .toList();
    sensors = new Sensors(own, client);
    runSteps(1);
  }

  /** A counter, summed over the sites. */
  long count(ToLongFunction<Activity> counter) {
    instances.forEach(Instance::throwIfFailed);
    return instances.stream().map(Instance::activity).mapToLong(counter).sum();
  }

  @Override
  public Tracker tracker() {
    return tracker;
  }

  @Override
  public Sensors sensors() {
    return sensors;
  }

  @Override
  public int estimatesPerStep() {
    return tracker().graph().agents().size();
  }

  @Override
  public long estimates() {
    return count(Activity::estimates);
  }

  @Override
  public void close() {
    sensors.close();
    instances.forEach(Instance::close);
    sandbox.close();
  }
}
