package io.lstrack.core.internal.protocol.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Routers;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** What outlives the instances: topics, changelogs and committed offsets. */
final class FakeKafka {
  /** One partition, with its consumer's committed offset. */
  static class Log<T> {
    final List<T> records = new ArrayList<>();
    int committed;
    int start;
  }

  /** A changelog record. A null value deletes. */
  record Change(byte[] key, byte[] value) {}

  /** A store's changelog. */
  static final class Changelog extends Log<Change> {
    private final NavigableMap<byte[], byte[]> compacted = new TreeMap<>(Arrays::compareUnsigned);
    private int compactedUpTo;

    /** Applies the records from an offset on to a store's entries. */
    void replay(int from, Map<byte[], byte[]> entries) {
      records
          .subList(from, records.size())
          .forEach(change -> entries.compute(change.key(), (key, old) -> change.value()));
    }

    /** What a restore into an empty store gives. */
    NavigableMap<byte[], byte[]> compacted() {
      replay(compactedUpTo, compacted);
      compactedUpTo = records.size();
      return compacted;
    }
  }

  /** A record of a link topic, with the true time at which it was written. */
  record Sent(long at, byte[] bytes) {}

  /** A link topic, and the network between it and its reader. */
  static final class Link extends Log<Sent> {
    boolean cut;
    long delayMs;
  }

  /** A reject, without the wording. */
  record Rejected(int site, Source source, String sensor, Rejection.Reason reason) {}

  final Map<Address, Log<Arrival>> observations = new LinkedHashMap<>();
  final Map<Address, Log<byte[]>> exchange = new LinkedHashMap<>();
  final Map<Address, Changelog> changelogs = new LinkedHashMap<>();
  final Map<Address, Changelog> routerChangelogs = new LinkedHashMap<>();
  final Map<String, Log<AgentEstimate>> estimates = new TreeMap<>();
  final Map<Integer, Log<Message.Switch>> switches = new TreeMap<>();
  final Log<Rejected> rejects = new Log<>();
  final int routers;
  long now;

  /** Whether the partitions of observations after the first stand for those of a source topic. */
  boolean withSource;

  /** By site: how far its brokers' clock is ahead. */
  final long[] skews;

  final String[] lives;
  private final Map<List<Integer>, Link> links = new HashMap<>();

  FakeKafka(Plan plan, int routers) {
    this.routers = routers;
    skews = new long[plan.tracker().sites().size()];
    lives = new String[skews.length];
    Arrays.fill(lives, "life");
    for (Address address : plan.layout().addresses()) {
      exchange.put(address, new Log<>());
      changelogs.put(address, new Changelog());
      for (int router = 0; router < routers; router++) {
        observations.put(new Address(address.site(), router), new Log<>());
      }
    }
    plan.tracker().graph().agents().forEach(agent -> estimates.put(agent, new Log<>()));
  }

  Link link(int from, int to) {
    return links.computeIfAbsent(List.of(from, to), any -> new Link());
  }

  int routerOf(Address partition) {
    return withSource && partition.partition() > 0
        ? Routers.FIRST_ON_SOURCE + partition.partition() - 1
        : partition.partition();
  }

  List<Integer> sources() {
    return withSource ? List.of(routerOf(new Address(0, routers - 1))) : List.of();
  }

  long nowAt(int site) {
    return now + skews[site];
  }

  /** What a consumer that drops repeats sees, by agent and step. Fails if a repeat differs. */
  List<AgentEstimate> distinctEstimates() {
    List<AgentEstimate> distinct = new ArrayList<>();
    for (Log<AgentEstimate> log : estimates.values()) {
      TreeMap<Long, AgentEstimate> seen = new TreeMap<>();
      for (AgentEstimate estimate : log.records) {
        if (seen.isEmpty() || estimate.step() > seen.lastKey()) {
          seen.put(estimate.step(), estimate);
        }
        assertThat(estimate).as("a repeat").isEqualTo(seen.get(estimate.step()));
      }
      distinct.addAll(seen.values());
    }
    return distinct;
  }

  long portions() {
    return exchange.values().stream()
        .flatMap(log -> log.records.stream())
        .filter(record -> Wire.decode(record) instanceof Message.Portion)
        .count();
  }

  /** The most entries in one record. */
  int largestPortion() {
    return exchange.values().stream()
        .flatMap(log -> log.records.stream())
        .mapToInt(
            record ->
                Wire.decode(record) instanceof Message.Portion portion
                    ? portion.values().length
                    : 0)
        .max()
        .orElse(0);
  }
}
