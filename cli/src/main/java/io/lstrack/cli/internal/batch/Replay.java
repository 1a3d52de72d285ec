package io.lstrack.cli.internal.batch;

import io.lstrack.cli.internal.batch.FileRun.Job;
import io.lstrack.cli.internal.cluster.Sandbox;
import io.lstrack.cli.internal.process.StopSignal;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.agent.AgentStatus;
import io.lstrack.core.internal.protocol.change.Change;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.core.internal.support.Names;
import io.lstrack.core.readings.Row;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.producers.RejectConsumer;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Reject;
import io.lstrack.streams.TrackerChange;
import io.lstrack.streams.internal.Instance;
import io.lstrack.streams.internal.metrics.Activity;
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

  private final Instance instance;
  private final Map<String, Object> client;
  private final Tracker tracker;
  private final Job job;
  private final StopSignal stop;
  private final Map<Long, List<Estimate>> unfinished = new HashMap<>();
  private long lastStep = Long.MIN_VALUE;
  private volatile boolean abandoned;

  Replay(Tracker tracker, Instance instance, Map<String, Object> client, Job job, StopSignal stop) {
    this.tracker = tracker;
    this.instance = instance;
    this.client = client;
    this.job = job;
    this.stop = stop;
  }

  /**
   * The tracker under a name of its own, so that a live one is not disturbed. On one site a step is
   * one record, with nulls for its gaps, so the grace only delays the first estimate. Neither
   * change alters a bit of the estimates.
   */
  static Tracker settingsFor(Tracker tracker) {
    return Sites.asOneSite(tracker)
        .sources(List.of())
        .name(Sandbox.freshName(tracker.name()))
        .grace(Duration.ofSeconds(2))
        .build();
  }

  void run() {
    job.trackers().changes().forEach(this::apply);
    Map<String, Object> fromStart = ClientProperties.of(client).forConsumerWithoutGroup();
    fromStart.put("auto.offset.reset", "earliest");

    CompletableFuture<Long> sent =
        CompletableFuture.supplyAsync(this::send, task -> new Thread(task, "lstrack-send").start());
    try (EstimateConsumer estimates = new EstimateConsumer(tracker, fromStart)) {
      while (!(sent.isDone()
          && isSettled(sent.join())
          && lastStep >= instance.activity().lastStep())) {
        instance.throwIfFailed();
        if (stop.await(Duration.ZERO)) {
          throw new KafkaException("stopped before the end of the file");
        }
        if (job.results().isUnwanted()) {
          return;
        }
        estimates.poll(POLL).forEach(this::collect);
      }
    } finally {
      abandoned = true;
    }
    // Closing flushes the last rejects.
    instance.close();
    try (RejectConsumer rejects = new RejectConsumer(tracker, fromStart)) {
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

  private void apply(TrackerFiles.Timed change) {
    // By the time that it has agents, the instance has published its model.
    while (instance.activity().agents().size() < tracker.graph().agents().size()) {
      pause();
    }
    Tracker changed = Change.to(change.tracker(), 0).applyTo(tracker);
    try (var applied = TrackerChange.prepare(changed, tracker.site(), change.time(), client)) {
      applied.apply();
      while (applied.revision() > 0 && applied.awaitSwitch(POLL).isEmpty()) {
        pause();
      }
    }
  }

  private void pause() {
    instance.throwIfFailed();
    if (stop.await(POLL)) {
      throw new KafkaException("stopped before the end of the file");
    }
  }

  /** Returns a time, on the brokers' clock, after the last arrival. */
  private long send() {

    try (ObservationProducer producer = new ObservationProducer(tracker, client)) {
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
        instance.activity().agents().stream().map(Activity.Sample::status).toList();
    return agents.size() == tracker.graph().agents().size()
        && agents.stream().allMatch(agent -> agent.idle() && agent.clock() > sentBefore)
        && agents.stream().map(AgentStatus::exchanges).distinct().count() == 1;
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
