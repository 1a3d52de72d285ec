package io.lstrack.core.internal.protocol.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.internal.protocol.change.Change;
import io.lstrack.core.internal.protocol.host.FakeKafka.Changelog;
import io.lstrack.core.internal.protocol.host.FakeKafka.Log;
import io.lstrack.core.internal.protocol.host.FakeTask.Hosting;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.storage.StoreHeader;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.zip.GZIPOutputStream;

/**
 * All that a tracker leaves behind when its instances are killed at a random moment: topics,
 * changelogs, local disks and committed offsets.
 *
 * @param cluster this build, about to go on from there
 * @param published a digest of each estimate that the release had published, by agent and step
 */
record KilledTracker(FakeCluster cluster, Map<List<Object>, Long> published) {
  /**
   * Records this build's states, as a release must before its format changes. The arguments are the
   * start of the files' paths, such as {@code src/test/resources/format-2}, and the kills per case.
   */
  public static void main(String[] args) throws IOException {
    for (UpgradeCase it : UpgradeCase.values()) {
      int kills = Integer.parseInt(args[1]);
      ByteWriter out = new ByteWriter().putInt(kills);
      for (int kill = 0; kill < kills; kill++) {
        runAndKill(it, new SplittableRandom(kill), out);
      }
      try (OutputStream file = new GZIPOutputStream(Files.newOutputStream(fileOf(args[0], it)))) {
        file.write(out.toBytes());
      }
    }
  }

  static Path fileOf(String prefix, UpgradeCase it) {
    return Path.of(prefix + "-" + it.name().toLowerCase(Locale.ROOT).replace('_', '-') + ".gz");
  }

  static List<Object> keyOf(AgentEstimate estimate) {
    return List.of(estimate.agent(), estimate.step());
  }

  /** Covers the bits of the values, and what was decided about the readings. */
  static long digestOf(AgentEstimate estimate) {
    ByteWriter out = new ByteWriter().putString(estimate.status().name());
    estimate.values().values().forEach(out::putDouble);
    out.putList(estimate.missing(), out::putString).putInt(estimate.revision());
    if (estimate.verdict() != null) {
      out.putDouble(estimate.verdict().chiSquared());
      out.putList(estimate.verdict().removed(), out::putString);
    }
    return out.digest();
  }

  private static void runAndKill(UpgradeCase it, SplittableRandom random, ByteWriter out) {
    int snapshotBytes = 1 << random.nextInt(9);
    FakeCluster cluster = it.start(snapshotBytes);
    cluster.tasks.forEach(task -> checkHeader(cluster, task));
    boolean atEvent = (it.changes() || it.isLinked()) && random.nextInt(4) > 0;
    long busyFrom = atEvent ? UpgradeCase.EVENT : 4_000 + 5_000L * random.nextInt(4);
    byte[] change = {};
    if (busyFrom >= UpgradeCase.EVENT) {
      cluster.runUntil(UpgradeCase.EVENT, 250);
      if (it.changes()) {
        change = Change.to(it.changed(), UpgradeCase.CHANGE_STEP).toBytes();
        cluster.revisions.get(0).add(Change.of(change));
      } else if (it.isLinked()) {
        FakeKafka.Link link = cluster.kafka.link(0, 1);
        link.records.add(link.records.get(0));
        link.start = link.records.size();
      }
    }
    cluster.runUntil(busyFrom, 250);
    for (int moves = random.nextInt(atEvent ? 200 : 1_500); moves > 0; moves--) {
      cluster.advanceTo(cluster.kafka.now + random.nextInt(atEvent ? 20 : 8));
      cluster.move(random.nextInt(cluster.tasks.size()), random, 0);
    }
    cluster.tasks.forEach(task -> task.flushSome(random));
    write(it, cluster, out.putInt(snapshotBytes).putBytes(change));
  }

  private static void write(UpgradeCase it, FakeCluster cluster, ByteWriter out) {
    FakeKafka kafka = cluster.kafka;
    out.putLong(kafka.now);
    for (FakeTask task : cluster.tasks) {
      if (task instanceof Hosting host) {
        write(kafka.changelogs.get(task.address).compacted(), out);
        write(host.disk.entries, out);
        Log<byte[]> log = kafka.exchange.get(task.address);
        out.putInt(log.start).putInt(log.committed);
        out.putList(log.records.subList(log.start, log.records.size()), out::putBytes);
      } else {
        write(kafka.routerChangelogs.get(task.address).compacted(), out);
        out.putInt(kafka.observations.get(task.address).committed);
      }
    }
    for (FakeKafka.Link link : links(it, kafka)) {
      int first = Math.max(link.start, link.committed);
      out.putInt(first).putInt(link.committed);
      out.putList(
          link.records.subList(first, link.records.size()),
          sent -> out.putLong(sent.at()).putBytes(sent.bytes()));
    }
    out.putList(
        kafka.distinctEstimates(),
        one -> out.putString(one.agent()).putLong(one.step()).putLong(digestOf(one)));
  }

  private static void write(Map<byte[], byte[]> entries, ByteWriter out) {
    out.putList(
        List.copyOf(entries.entrySet()), it -> out.putBytes(it.getKey()).putBytes(it.getValue()));
  }

  /**
   * Reads the next kill.
   *
   * @param sameDisks whether the new instances start in the state folders of the old ones
   */
  static KilledTracker read(UpgradeCase it, ByteReader in, boolean sameDisks) {
    FakeCluster cluster = it.start(in.getInt());
    FakeKafka kafka = cluster.kafka;
    byte[] change = in.getBytes();
    if (change.length > 0) {
      Change today = Change.to(it.changed(), UpgradeCase.CHANGE_STEP);
      assertThat(Change.of(change)).isEqualTo(today);
      assertThat(today.toBytes()).as("apply knows a stored change by its bytes").isEqualTo(change);
      cluster.revisions.get(0).add(Change.of(change));
    } else if (it.changes()) {
      cluster.revisions.get(0).add(Change.to(it.changed(), UpgradeCase.CHANGE_STEP));
    }
    cluster.advanceTo(in.getLong());
    Map<FakeTask, Changelog> disks = new HashMap<>();
    for (FakeTask task : cluster.tasks) {
      if (task instanceof Hosting) {
        kafka.changelogs.put(task.address, readStore(in));
        disks.put(task, readStore(in));
        read(kafka.exchange.get(task.address), in, in::getBytes);
      } else {
        kafka.routerChangelogs.put(task.address, readStore(in));
        kafka.observations.get(task.address).committed = in.getInt();
      }
    }
    for (FakeKafka.Link link : links(it, kafka)) {
      read(link, in, () -> new FakeKafka.Sent(in.getLong(), in.getBytes()));
    }
    cluster.tasks.replaceAll(
        task -> {
          FakeTask next = task.successor(false);
          if (sameDisks && next instanceof Hosting host) {
            host.disk.entries.clear();
            host.disk.entries.putAll(disks.get(task).compacted());
          }
          checkHeader(cluster, next);
          return next;
        });
    Map<List<Object>, Long> published = new HashMap<>();
    in.getList(() -> Map.entry(List.<Object>of(in.getString(), in.getLong()), in.getLong()))
        .forEach(entry -> published.put(entry.getKey(), entry.getValue()));
    return new KilledTracker(cluster, published);
  }

  private static void checkHeader(FakeCluster cluster, FakeTask task) {
    if (task instanceof Hosting host) {
      Plan plan = cluster.revisions.get(task.address.site()).plan(0);
      StoreHeader.check(
          host.disk, plan.fingerprintOf(plan.tracker().sites().get(task.address.site())));
    }
  }

  private static <T> void read(Log<T> log, ByteReader in, Supplier<T> record) {
    log.start = in.getInt();
    log.committed = in.getInt();
    log.records.addAll(Collections.nCopies(log.start, null));
    log.records.addAll(in.getList(record));
  }

  private static Changelog readStore(ByteReader in) {
    Changelog changelog = new Changelog();
    changelog.records.addAll(in.getList(() -> new FakeKafka.Change(in.getBytes(), in.getBytes())));
    return changelog;
  }

  private static List<FakeKafka.Link> links(UpgradeCase it, FakeKafka kafka) {
    return it.isLinked() ? List.of(kafka.link(0, 1), kafka.link(1, 0)) : List.of();
  }
}
