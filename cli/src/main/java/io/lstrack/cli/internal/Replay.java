package io.lstrack.cli.internal;

import io.lstrack.cli.internal.FileRun.Job;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.Names;
import io.lstrack.core.internal.files.Row;
import io.lstrack.core.internal.protocol.AgentStatus;
import io.lstrack.core.internal.protocol.Plan;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.producers.internal.TopicReader;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Reject;
import io.lstrack.streams.internal.Activity;
import io.lstrack.streams.internal.Instance;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.KafkaException;

/** Sends a file to a running tracker, and hands on the results in the order of {@code simulate}. */
final class Replay {
  private static final Duration POLL = Duration.ofMillis(50);

  private final ScratchTracker running;
  private final Tracker tracker;
  private final Job job;
  private final StopSignal stop;
  private final Map<Long, List<Estimate>> unfinished = new HashMap<>();
  private long lastStep = Long.MIN_VALUE;
  private volatile boolean abandoned;

  Replay(ScratchTracker running, Job job, StopSignal stop) {
    this.running = running;
    this.tracker = running.tracker();
    this.job = job;
    this.stop = stop;
  }

  /**
   * The tracker under a name of its own, so that a live one is not disturbed. On one site a step is
   * one record, with nulls for its gaps, so the grace only delays the first estimate. Neither
   * change alters a bit of the estimates.
   */
  static Tracker settingsFor(Tracker tracker) {
    tracker.sites().forEach(site -> Plan.requireRows(tracker, site));
    return tracker.toBuilder()
        .name(ScratchTracker.freshName(tracker.name()))
        .sites(Map.of())
        .grace(Duration.ofSeconds(2))
        .build();
  }

  void run() {
    Map<String, Object> fromStart = new HashMap<>(running.client());
    fromStart.put("auto.offset.reset", "earliest");
    fromStart.remove("group.id");
    CompletableFuture<Long> sent =
        CompletableFuture.supplyAsync(this::send, task -> new Thread(task, "lstrack-send").start());
    try (TopicReader<Estimate> estimates =
        TopicReader.estimates(tracker, tracker.sites(), fromStart)) {
      while (!(sent.isDone() && isSettled(sent.join()) && lastStep >= lastPublished())) {
        running.instances().forEach(Instance::throwIfFailed);
        if (stop.await(Duration.ZERO)) {
          throw new KafkaException("stopped before the end of the file");
        }
        if (job.results().unread()) {
          return;
        }
        estimates.poll(POLL).forEach(this::collect);
      }
    } finally {
      abandoned = true;
    }
    running.stop();
    try (TopicReader<Reject> rejects = TopicReader.rejects(tracker, tracker.sites(), fromStart)) {
      do {
        for (Reject r : rejects.poll(POLL)) {
          if (r.getReason().equals("late")) {
            throw new KafkaException(
                "Kafka stalled within the step of "
                    + r.getTime()
                    + ", which therefore lacks readings");
          }
          job.results().reject(r.getReason(), r.getSensor(), r.getTime(), r.getDetail());
        }
      } while (!rejects.isCaughtUp());
    }
  }

  /** Returns a time, on the brokers' clock, after the last arrival. */
  private long send() {
    Instance instance = running.instances().get(0);
    try (ObservationProducer producer = new ObservationProducer(tracker, running.client())) {
      Iterator<Row> rows = job.readings().iterator();
      while (rows.hasNext() && !abandoned) {
        Row row = rows.next();
        producer.send(tracker.timeline().timeOf(row.step()), row.values());
      }
    }
    return instance.now() + 100;
  }

  /** Every agent has seen the whole file, and all have stopped at the same exchange. */
  private boolean isSettled(long sentBefore) {
    List<AgentStatus> agents =
        running.instances().stream()
            .flatMap(instance -> instance.activity().agents().stream())
            .map(Activity.Sample::status)
            .toList();
    return agents.size() == tracker.graph().agents().size()
        && agents.stream().allMatch(agent -> agent.idle() && agent.clock() > sentBefore)
        && agents.stream().map(AgentStatus::exchanges).distinct().count() == 1;
  }

  private long lastPublished() {
    return running.instances().get(0).activity().lastStep();
  }

  /** Each agent's estimates come in order, so steps fill up in order too. */
  private void collect(Estimate estimate) {
    List<Estimate> step = unfinished.computeIfAbsent(estimate.getStep(), s -> new ArrayList<>());
    step.add(estimate);
    if (step.size() == tracker.graph().agents().size()) {
      lastStep = estimate.getStep();
      unfinished.remove(lastStep);
      step.sort(Comparator.comparing(Estimate::getAgent, Names.ORDER));
      job.results().step(step);
    }
  }
}
