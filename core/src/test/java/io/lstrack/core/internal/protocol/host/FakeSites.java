package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.change.Change;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.host.Outage.Kind;
import io.lstrack.core.internal.protocol.link.Border;
import io.lstrack.core.internal.protocol.link.LinkStatus;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs sites with links through outages, in ticks of a border's interval. */
final class FakeSites {
  static final long TICK_MS = Border.INTERVAL_MS;

  final FakeKafka kafka;

  /** What sites had published before they were reset. */
  final List<AgentEstimate> earlierLives = new ArrayList<>();

  private final Plan plan;
  private final FakeCluster cluster;
  private final List<Outage> outages;

  FakeSites(Tracker tracker, List<Arrival> arrivals, List<Outage> outages, int snapshotBytes) {
    this(List.of(tracker), arrivals, outages, snapshotBytes);
  }

  /** Takes one tracker for all sites, or one for each. */
  FakeSites(
      List<Tracker> trackers, List<Arrival> arrivals, List<Outage> outages, int snapshotBytes) {
    List<Plan> plans = trackers.stream().map(Plan::of).toList();
    plan = plans.get(0);
    cluster = new FakeCluster(site -> plans.get(site % plans.size()), 1, snapshotBytes, arrivals);
    kafka = cluster.kafka;
    this.outages = outages;
  }

  /** Whatever is not stopped does its work at once. */
  FakeSites runUntil(long end) {
    while (kafka.now < end) {
      settle(advance());
    }
    return this;
  }

  /** Beside the outages, tasks lag, crash and wake up stale at random. */
  FakeSites runWithFaults(long end, SplittableRandom random) {
    int faults = random.nextInt(3);
    int pace = 8 << random.nextInt(4);
    while (kafka.now < end) {
      int[] running = advance();
      if (random.nextInt(3) == 0) {
        settle(running);
      }
      for (int moves = random.nextInt(pace); moves > 0 && running.length > 0; moves--) {
        cluster.move(
            running[random.nextInt(running.length)], random, random.nextInt(4) == 0 ? faults : 0);
      }
    }
    return this;
  }

  /** Gives a site a change, as {@code lstrack apply} does. */
  void apply(int site, Tracker changed, long fromStep) {
    cluster.revisions.get(site).add(Change.to(changed, fromStep));
  }

  /** How a site's border sees its links. */
  List<LinkStatus> links(int site) {
    return cluster.tasks.stream()
        .filter(task -> task.address.site() == site)
        .flatMap(task -> Stream.ofNullable(task instanceof FakeTask.Hosting it ? it.relay : null))
        .flatMap(relay -> relay.border.status(kafka.nowAt(site)).stream())
        .toList();
  }

  /** Starts a site's instances afresh, with other settings. */
  void replace(int site, Tracker tracker) {
    Plan other = Plan.of(tracker);
    cluster.tasks.replaceAll(
        task ->
            task.address.site() == site && task instanceof FakeTask.Hosting
                ? new FakeTask.Hosting(kafka, task.address, new Revisions(other), Integer.MAX_VALUE)
                : task);
  }

  private void settle(int[] running) {
    List<FakeTask> tasks = Arrays.stream(running).mapToObj(cluster.tasks::get).toList();
    FakeCluster.drain(tasks);
    tasks.forEach(FakeTask::punctuate);
    FakeCluster.drain(tasks);
  }

  /** Lets a tick pass, and returns the places of the tasks that are not stopped. */
  private int[] advance() {
    long before = kafka.now;
    cluster.advanceTo(before + TICK_MS);
    outages.stream().filter(it -> it.lastsAt(before) && !it.lastsAt(kafka.now)).forEach(this::end);
    List<Outage> lasting = outages.stream().filter(it -> it.lastsAt(kafka.now)).toList();
    lasting.forEach(it -> setNetwork(it, true));
    return IntStream.range(0, cluster.tasks.size())
        .filter(place -> lasting.stream().noneMatch(it -> it.stops(cluster.tasks.get(place))))
        .toArray();
  }

  private void end(Outage outage) {
    setNetwork(outage, false);
    if (outage.kind() == Kind.HOLE) {
      FakeKafka.Link link = kafka.link(outage.site(), outage.other());
      link.start = link.records.size();
    } else if (outage.kind() == Kind.RESET) {
      reset(outage.site());
    }
    if (outage.kind() == Kind.KILL || outage.kind() == Kind.RESET) {
      cluster.tasks.replaceAll(task -> outage.stops(task) ? task.successor(false) : task);
    }
  }

  private void setNetwork(Outage outage, boolean broken) {
    FakeKafka.Link there = kafka.link(outage.site(), outage.other());
    FakeKafka.Link back = kafka.link(outage.other(), outage.site());
    switch (outage.kind()) {
      case CUT -> there.cut = back.cut = broken;
      case ONE_WAY, HOLE -> there.cut = broken;
      case SLOW -> there.delayMs = back.delayMs = broken ? (outage.until() - outage.from()) / 2 : 0;
      default -> {}
    }
  }

  private void reset(int site) {
    cluster.dropStale(site);
    kafka.lives[site] += " again";
    List<String> agents = plan.tracker().sites().get(site).agents();
    kafka.distinctEstimates().stream()
        .filter(it -> agents.contains(it.agent()))
        .forEach(earlierLives::add);
    agents.forEach(agent -> kafka.estimates.put(agent, new FakeKafka.Log<>()));
    for (Address address : plan.layout().addressesOf(site)) {
      kafka.exchange.put(address, new FakeKafka.Log<>());
      kafka.changelogs.put(address, new FakeKafka.Changelog());
    }
    kafka.routerChangelogs.remove(new Address(site, 0));
    kafka.observations.get(new Address(site, 0)).committed = 0;
    for (int neighbour : plan.layout().neighbouringSites(site)) {
      kafka.link(site, neighbour).records.clear();
      kafka.link(site, neighbour).start = 0;
      kafka.link(neighbour, site).committed = 0;
    }
  }
}
