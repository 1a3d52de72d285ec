package io.lstrack.cli.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.core.Site;
import io.lstrack.schemas.Estimate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Each of a site's agents' latest estimate, whichever instance hosts it. */
final class LatestEstimates implements Supplier<LatestEstimates.View> {
  private final Site site;
  private final Set<String> agents;
  private final TopicTail tail;
  private final Decoder<Estimate> decoder;
  private final Map<String, ConsumerRecord<byte[], byte[]>> undecoded = new HashMap<>();
  private final Map<String, Latest> latest = new HashMap<>();
  private final Map<String, Integer> partitions = new HashMap<>();

  /**
   * An agent's estimate.
   *
   * @param publishedMs when it reached the topic
   */
  record Latest(Estimate estimate, long publishedMs) {}

  /**
   * The topic's end at one moment.
   *
   * @param byAgent in the order of the agents
   * @param steps the estimates ever written, per agent
   * @param timeMs when the topic was read
   */
  record View(Map<String, Latest> byAgent, double steps, long timeMs) {
    static final View NONE = new View(Map.of(), 0, 0);

    /** That of the first agent to have reached the latest step. */
    Optional<Latest> newest() {
      return byAgent.values().stream().max(Comparator.comparingLong(it -> it.estimate.getStep()));
    }
  }

  LatestEstimates(Site site, TopicTail tail, Decoder<Estimate> decoder) {
    this.site = site;
    this.tail = tail;
    this.decoder = decoder;
    agents = Set.copyOf(site.agents());
  }

  @Override
  public View get() {
    long timeMs = System.currentTimeMillis();
    TopicTail.Extent extent = tail.read(this::recordsWanted, this::hasShownAll, this::keep);
    undecoded.forEach(this::decode);
    undecoded.clear();
    Map<String, Latest> ordered = new LinkedHashMap<>();
    site.agents().stream()
        .filter(latest::containsKey)
        .forEach(it -> ordered.put(it, latest.get(it)));
    return new View(ordered, (double) extent.written() / agents.size(), timeMs);
  }

  /**
   * How many of a partition's last records to read. On a live stream, the records of two steps
   * include an estimate of each of its agents.
   */
  private long recordsWanted(int partition) {
    long elsewhere = partitions.values().stream().filter(other -> other != partition).count();
    return 2 * (agents.size() - elsewhere);
  }

  /**
   * Whether an estimate has been found for each agent of the partition. On a backlog each agent
   * publishes a run of steps at once, so the others' latest estimates may lie further back.
   */
  private boolean hasShownAll(int partition) {
    return agents.stream()
        .allMatch(
            it -> undecoded.containsKey(it) || partitions.getOrDefault(it, partition) != partition);
  }

  private void keep(ConsumerRecord<byte[], byte[]> record) {
    String agent = new String(record.key(), UTF_8);
    if (agents.contains(agent)) {
      undecoded.put(agent, record);
      partitions.put(agent, record.partition());
    }
  }

  private void decode(String agent, ConsumerRecord<byte[], byte[]> record) {
    decoder
        .decode(record)
        .map(estimate -> new Latest(estimate, record.timestamp()))
        .ifPresent(found -> latest.merge(agent, found, LatestEstimates::later));
  }

  /** Keeps the later step, since older estimates are repeated after a fault. */
  private static Latest later(Latest known, Latest found) {
    return found.estimate.getStep() > known.estimate.getStep() ? found : known;
  }
}
