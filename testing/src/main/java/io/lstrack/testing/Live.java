package io.lstrack.testing;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.support.Names;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.producers.RejectConsumer;
import io.lstrack.producers.SyntheticSensors;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Reject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Feeds a tracker on a real broker, and reads what it publishes. */
public final class Live {
  public static final Path EXAMPLES = Path.of("../examples").toAbsolutePath();
  public static final Duration TIMEOUT = Duration.ofMinutes(2);

  private Live() {}

  /** The quickstart's model under another name and more settings, written to a folder. */
  public static Path quickstart(Path folder, String name, String... settings) throws IOException {
    return Files.writeString(
        folder.resolve(name + ".yaml"),
        "name: %s\nmodel: %s\nperiod: 1s\ngraph: ring\nbandwidth: 2\n%s\n"
            .formatted(
                name, EXAMPLES.resolve("quickstart/model.csv"), String.join("\n", settings)));
  }

  /** Drifting, noisy readings with gaps. */
  public static List<Map<String, @Nullable Double>> readings(Tracker tracker, int steps) {
    SyntheticSensors sensors =
        SyntheticSensors.builder(tracker.model(), 1).sine(0.5, 50).noise(1).dropOuts(0.05).build();
    return LongStream.range(0, steps).mapToObj(sensors::readings).toList();
  }

  /** What the in-memory agents make of readings for the steps from 0 on. */
  public static List<AgentEstimate> simulate(
      Tracker tracker, List<Map<String, @Nullable Double>> readings) {
    Simulation simulation = new Simulation(tracker);
    List<AgentEstimate> estimates = new ArrayList<>();
    for (int step = 0; step < readings.size(); step++) {
      estimates.addAll(
          simulation.observe(tracker.timeline().timeOf(step), readings.get(step)).estimates());
    }
    return estimates;
  }

  /** Sends readings for the steps from 0 on. */
  public static void send(
      Tracker tracker, Map<String, Object> client, List<Map<String, @Nullable Double>> readings) {
    try (ObservationProducer producer = new ObservationProducer(tracker, client)) {
      for (int step = 0; step < readings.size(); step++) {
        producer.send(tracker.timeline().timeOf(step), readings.get(step));
      }
    }
  }

  /** So many estimates from the start of all sites' topics, in the form of {@link #simulate}. */
  public static List<AgentEstimate> estimates(
      Tracker tracker, Map<String, Object> client, int count) {
    try (EstimateConsumer consumer = new EstimateConsumer(tracker, fromStart(client))) {
      return comparable(read(consumer::poll, count));
    }
  }

  /** So many rejects from the start of all sites' topics. */
  public static List<Reject> rejects(Tracker tracker, Map<String, Object> client, int count) {
    try (RejectConsumer consumer = new RejectConsumer(tracker, fromStart(client))) {
      return read(consumer::poll, count);
    }
  }

  /** Polls until there are at least so many records. */
  public static <T> List<T> read(Function<Duration, List<T>> poll, int count) {
    List<T> records = new ArrayList<>();
    while (records.size() < count) {
      if (!records.addAll(poll.apply(TIMEOUT))) {
        throw new AssertionError("only %d of %d records came".formatted(records.size(), count));
      }
    }
    return records;
  }

  /** Records in the form and the order of {@link #simulate}. That leaves out their life. */
  public static List<AgentEstimate> comparable(Collection<Estimate> estimates) {
    return estimates.stream()
        .map(Live::fromRecord)
        .sorted(
            Comparator.comparing(AgentEstimate::step)
                .thenComparing(AgentEstimate::agent, Names.ORDER))
        .toList();
  }

  public static Map<String, Object> with(Map<String, Object> client, String key, Object value) {
    Map<String, Object> more = new HashMap<>(client);
    more.put(key, value);
    return more;
  }

  public static Map<String, Object> fromStart(Map<String, Object> client) {
    return with(client, "auto.offset.reset", "earliest");
  }

  /** Waits until a condition holds, and fails if that takes too long. */
  public static void await(String what, Callable<Boolean> condition) throws Exception {
    Instant giveUp = Instant.now().plus(TIMEOUT);
    while (!condition.call()) {
      if (Instant.now().isAfter(giveUp)) {
        throw new AssertionError("gave up waiting until " + what);
      }
      Thread.sleep(50);
    }
  }

  private static AgentEstimate fromRecord(Estimate record) {
    return new AgentEstimate(
        record.getAgent(),
        record.getStep(),
        record.getTime(),
        AgentEstimate.Status.valueOf(record.getStatus().name().toUpperCase(Locale.ROOT)),
        record.getValues(),
        record.getMissing(),
        new AgentEstimate.Diagnostics(
            record.getDisagreement(),
            record.getResidual(),
            record.getSuspects().stream()
                .collect(Collectors.toMap(it -> it.getSensor(), it -> it.getNormalisedResidual())),
            record.getUncheckable(),
            record.getStandardErrors()),
        record.getWarnings(),
        record.getAbsentSites(),
        record.getRevision(),
        record.getChiSquared() == null
            ? null
            : new AgentEstimate.Verdict(
                record.getChiSquared(),
                record.getDegreesOfFreedom(),
                record.getConsistent(),
                record.getRemoved(),
                record.getDoubted()),
        record.getUndetermined(),
        record.getHeld());
  }
}
