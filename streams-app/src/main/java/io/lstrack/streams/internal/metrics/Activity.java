package io.lstrack.streams.internal.metrics;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.protocol.agent.AgentStatus;
import io.lstrack.core.internal.support.Names;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** What this instance has done since it started, and what its agents do now. It is thread-safe. */
public final class Activity {

  /**
   * An agent's status.
   *
   * @param sinceMs when it last completed an exchange or began to wait, in epoch milliseconds
   */
  public record Sample(AgentStatus status, long sinceMs) {
    /** How long the agent has been waiting for a neighbour, or 0 if it is not. */
    public long waitedMs(long nowMs) {
      return status.waitingFor().isEmpty() ? 0 : nowMs - sinceMs;
    }
  }

  private final LongAdder observations = new LongAdder();
  private final LongAdder lost = new LongAdder();
  private final LongAdder portions = new LongAdder();
  private final LongAdder portionBytes = new LongAdder();
  private final LongAdder bytesToOtherSites = new LongAdder();
  private final LongAdder estimates = new LongAdder();
  private final LongAdder warnedEstimates = new LongAdder();
  private final AtomicLong lastStep = new AtomicLong(Long.MIN_VALUE);
  private final Map<String, Long> rejects = new ConcurrentHashMap<>();
  private final Map<Integer, Long> backlogs = new ConcurrentHashMap<>();
  private final Map<String, Sample> agents = new ConcurrentHashMap<>();

  private final Stalls stalls = new Stalls();
  private final RecentChiSquared chiSquared = new RecentChiSquared();
  private final Map<Integer, LinkActivity> links = new TreeMap<>();
  private final Map<String, SourceActivity> sources = new TreeMap<>();
  private volatile boolean trimDenied;

  /** Takes the names of the sites to which this one has links, by their numbers. */
  public Activity(Map<Integer, String> linkedSites, List<String> sourceTopics) {
    sourceTopics.forEach(topic -> sources.put(topic, new SourceActivity(topic)));
    linkedSites.forEach((number, site) -> links.put(number, new LinkActivity(site, stalls)));
  }

  /** In the order of the sites' names. */
  public List<LinkActivity> links() {
    return List.copyOf(links.values());
  }

  public LinkActivity linkTo(int site) {
    return requireNonNull(links.get(site));
  }

  public SourceActivity source(String topic) {
    return requireNonNull(sources.get(topic));
  }

  Collection<SourceActivity> sources() {
    return sources.values();
  }

  public RecentChiSquared chiSquared() {
    return chiSquared;
  }

  public Stalls stalls() {
    return stalls;
  }

  /** Observations that were deleted before a router had read them. */
  public long lost() {
    return lost.sum();
  }

  /** Whether the brokers refuse to delete the exchange topic's old records. */
  public boolean isTrimDenied() {
    return trimDenied;
  }

  /** Records read from the observations topic and the sources. */
  public long observations() {
    return observations.sum();
  }

  /** Records with a portion, written to exchange topics. */
  public long portions() {
    return portions.sum();
  }

  /** The size of those records' values. */
  public long portionBytes() {
    return portionBytes.sum();
  }

  /** The part of {@link #portionBytes} that left the site. */
  public long bytesToOtherSites() {
    return bytesToOtherSites.sum();
  }

  public long estimates() {
    return estimates.sum();
  }

  /** The part of {@link #estimates} that had warnings. */
  public long warnedEstimates() {
    return warnedEstimates.sum();
  }

  /** The latest step for which an estimate was published, or {@link Long#MIN_VALUE}. */
  public long lastStep() {
    return lastStep.get();
  }

  /** By reason. */
  public Map<String, Long> rejects() {
    return new TreeMap<>(rejects);
  }

  /** Observations that wait for this instance's routers. */
  public long backlog() {
    return backlogs.values().stream().mapToLong(Long::longValue).sum();
  }

  /** The agents that this instance hosts, by name. */
  public List<Sample> agents() {
    return agents.values().stream()
        .sorted(Comparator.comparing(sample -> sample.status.agent(), Names.ORDER))
        .toList();
  }

  public void countObservation() {
    observations.increment();
  }

  public void countLost(long records) {
    lost.add(records);
  }

  public void noteTrimDenied(boolean denied) {
    trimDenied = denied;
  }

  public void countPortion(int bytes, boolean toOtherSite) {
    bytesToOtherSites.add(toOtherSite ? bytes : 0);
    portions.increment();
    portionBytes.add(bytes);
  }

  public void countEstimate(long step) {
    lastStep.accumulateAndGet(step, Math::max);
    estimates.increment();
  }

  public void countWarnedEstimate() {
    warnedEstimates.increment();
  }

  public void countReject(String reason) {
    rejects.merge(reason, 1L, Long::sum);
  }

  public boolean hostsRouter(int router) {
    return backlogs.containsKey(router);
  }

  public void forgetRouter(int router) {
    backlogs.remove(router);
  }

  public void noteBacklog(int router, long records) {
    backlogs.put(router, records);
  }

  public void note(AgentStatus status, long nowMs) {
    Sample before = agents.get(status.agent());
    boolean stuck =
        before != null
            && before.status.exchanges() == status.exchanges()
            && !before.status.waitingFor().isEmpty();
    agents.put(
        status.agent(), new Sample(status, before != null && stuck ? before.sinceMs : nowMs));
  }

  public void forget(String agent) {
    agents.remove(agent);
  }
}
