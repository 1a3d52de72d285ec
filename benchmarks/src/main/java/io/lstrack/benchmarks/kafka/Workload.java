package io.lstrack.benchmarks.kafka;

import io.lstrack.cli.internal.cluster.Sandbox;
import io.lstrack.core.BadData;
import io.lstrack.core.BadInputException;
import io.lstrack.core.FileOptions;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.Findings;
import io.lstrack.core.readings.ReadingsFile;
import io.lstrack.core.readings.Row;
import io.lstrack.producers.SyntheticSensors;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A tracker, and readings for any number of steps.
 *
 * @param recordPerReading whether each reading is sent on its own, and not with its whole step
 */
record Workload(
    Tracker tracker,
    LongFunction<Map<String, @Nullable Double>> readings,
    boolean recordPerReading) {

  /** A folder's {@code tracker.yaml}, and its {@code readings.csv} over and over. */
  static Workload of(Path folder) {
    Tracker tracker = Tracker.load(folder.resolve("tracker.yaml"));
    List<Row> rows = new ArrayList<>();
    try (ReadingsFile file =
        ReadingsFile.open(folder.resolve("readings.csv"), tracker, FileOptions.DEFAULTS)) {
      file.forEach(rows::add);
    }
    return new Workload(tracker, step -> rows.get((int) (step % rows.size())).values(), false);
  }

  /** A drifting state, seen with noise. */
  static Workload synthetic(Tracker tracker) {
    return new Workload(
        tracker,
        SyntheticSensors.builder(tracker.model(), 1).drift(1, 100).noise(1).build()::readings,
        false);
  }

  /** Dense standard normal rows, dealt out to the agents in turn. */
  static Tracker.Builder dense(int sensors, int unknowns, int agents) {
    Random random = new Random(1);
    List<String> names = IntStream.range(0, unknowns).mapToObj(j -> "x" + j).toList();
    List<Sensor> rows = new ArrayList<>();
    for (int r = 0; r < sensors; r++) {
      Map<String, Double> row = new HashMap<>();
      names.forEach(name -> row.put(name, random.nextGaussian()));
      rows.add(new Sensor("s" + r, "a" + r % agents, 1, row));
    }
    return Tracker.builder("dense", new Model(names, rows), Timeline.every(Duration.ofSeconds(1)));
  }

  Workload with(UnaryOperator<Tracker.Builder> change) {
    return new Workload(change.apply(tracker.toBuilder()).build(), readings, recordPerReading);
  }

  /** The same name, model and period, with every other setting at its default. */
  Workload modelOnly() {
    return with(unused -> Tracker.builder(tracker.name(), tracker.model(), tracker.timeline()));
  }

  /** The first half of the agents, by name, on the site "first", and the rest on "second". */
  Workload inTwoSites() {
    List<String> agents = tracker.graph().agents();
    int half = agents.size() / 2;
    return with(
        builder ->
            builder.sites(
                Map.of(
                    "first",
                    agents.subList(0, half),
                    "second",
                    agents.subList(half, agents.size()))));
  }

  /** The readings of one site's sensors alone. */
  Workload at(Site site) {
    Set<String> own =
        tracker.model().sensors().stream()
            .filter(sensor -> site.agents().contains(sensor.agent()))
            .map(Sensor::name)
            .collect(Collectors.toSet());
    return new Workload(
        tracker,
        step -> {
          Map<String, @Nullable Double> values = new LinkedHashMap<>(readings.apply(step));
          values.keySet().retainAll(own);
          return values;
        },
        recordPerReading);
  }

  Workload removingBadData() {
    return with(builder -> builder.badData(BadData.of(BadData.Action.REMOVE)));
  }

  /** The first sensor that others can check reads so many sigmas too high. */
  Workload withFault(double sigmas) {
    List<String> critical = Findings.of(tracker).model().criticalSensors();
    Sensor bad =
        tracker.model().sensors().stream()
            .filter(it -> !critical.contains(it.name()))
            .findFirst()
            .orElseThrow();
    return new Workload(
        tracker,
        step -> {
          Map<String, @Nullable Double> values = new LinkedHashMap<>(readings.apply(step));
          values.computeIfPresent(bad.name(), (name, value) -> value + sigmas * bad.sigma());
          return values;
        },
        recordPerReading);
  }

  Workload withRecordPerReading() {
    return new Workload(tracker, readings, true);
  }

  /** Turns each reading into a null with this chance. The draws depend on the step alone. */
  Workload withGaps(double chance) {
    if (!(chance >= 0 && chance < 1)) {
      throw new BadInputException("the share that is missing must be from 0 to below 1");
    }
    return new Workload(
        tracker,
        step -> {
          SplittableRandom random = new SplittableRandom(step);
          Map<String, @Nullable Double> values = new LinkedHashMap<>(readings.apply(step));
          values.replaceAll((sensor, value) -> random.nextDouble() < chance ? null : value);
          return values;
        },
        recordPerReading);
  }

  /** A step's readings, as they are cut into records. */
  List<Map<String, @Nullable Double>> observations(long step) {
    if (!recordPerReading) {
      return List.of(readings.apply(step));
    }
    List<Map<String, @Nullable Double>> single = new ArrayList<>();
    readings
        .apply(step)
        .forEach((name, value) -> single.add(Collections.singletonMap(name, value)));
    return single;
  }

  /** The same under a name that no other contender has. */
  Workload renamed() {
    return with(builder -> builder.name(Sandbox.freshName(tracker.name())));
  }
}
