package io.lstrack.cli.internal.batch;

import io.lstrack.cli.internal.flags.ReadingFlags;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.text.Times;
import io.lstrack.core.internal.protocol.change.Change;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.core.internal.support.GroupOwners;
import io.lstrack.core.internal.support.Names;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The trackers that one file of readings runs through.
 *
 * @param files one, or one for each site that has only its own rows
 * @param changes in the order of their times
 */
record TrackerFiles(List<Tracker> files, List<Timed> changes) {
  /** A tracker that is in force from a time on. */
  record Timed(Instant time, Tracker tracker) {}

  /**
   * Reads them.
   *
   * @param changes each as {@code TIME=FILE}
   */
  static TrackerFiles load(List<Path> files, List<String> changes, Consumer<String> warnings) {
    List<Tracker> first = files.stream().map(file -> Tracker.load(file, warnings)).toList();
    if (first.size() > 1) {
      Sites.requireAgreement(first.stream().map(Plan::of).toList(), i -> files.get(i).toString());
    }
    return new TrackerFiles(
        first,
        changes.stream()
            .map(text -> ReadingFlags.flag("--change", text, it -> parse(it, first)))
            .sorted(Comparator.comparing(Timed::time))
            .toList());
  }

  /** The first tracker, with the rows of all files. */
  Tracker first() {
    return merged(files);
  }

  /**
   * The first tracker with all sensors that any change adds. The file of readings is parsed against
   * it.
   */
  Tracker withAllSensors() {
    return merged(all());
  }

  /** The files and their changes. */
  List<Tracker> all() {
    return Stream.concat(files.stream(), changes.stream().map(Timed::tracker)).toList();
  }

  /** After each change, the tracker with the rows of all files. */
  List<Timed> mergedChanges() {
    List<Tracker> current = new ArrayList<>(files);
    List<Timed> merged = new ArrayList<>();
    for (Timed change : changes) {
      current.set(placeOf(change.tracker, files), change.tracker);
      requireOneFilter(current);
      merged.add(new Timed(change.time, merged(current)));
    }
    requireOneFilter(files);
    return merged;
  }

  private static Timed parse(String text, List<Tracker> files) {
    String[] parts = text.split("=", 2);
    if (parts.length < 2) {
      throw new BadInputException("expected TIME=TRACKER.yaml, not " + Names.quote(text));
    }
    Tracker changed = Tracker.load(Path.of(parts[1]));
    Change.to(changed, 0).requireToFollow(Change.to(files.get(placeOf(changed, files)), 0));
    return new Timed(Times.alone(parts[0]), changed);
  }

  private static int placeOf(Tracker changed, List<Tracker> files) {
    return Math.max(
        0,
        files.stream().map(it -> it.model().agents()).toList().indexOf(changed.model().agents()));
  }

  private static Tracker merged(List<Tracker> files) {
    return files.size() == 1 ? files.get(0) : union(files);
  }

  /**
   * A tracker with the sensors of all these trackers. A row that takes readings in any of them
   * takes readings in the result.
   */
  private static Tracker union(List<Tracker> trackers) {
    Map<String, Sensor> sensors = new HashMap<>();
    trackers.stream()
        .flatMap(it -> it.model().sensors().stream())
        .forEach(
            it ->
                sensors.merge(it.name(), it, (first, later) -> first.isConstant() ? later : first));
    Tracker first = trackers.get(0);
    return first.toBuilder()
        .model(new Model(first.model().unknowns(), withGroupsApart(sensors.values())))
        .build();
  }

  /**
   * Sites with their own rows may choose the same name for a group, and a change may give a group
   * to another agent. One model can hold such groups only under different names.
   */
  private static List<Sensor> withGroupsApart(Collection<Sensor> sensors) {
    Map<List<String>, Integer> numbers = new HashMap<>();
    List<Sensor> renamed = new ArrayList<>();
    for (Sensor sensor : sensors) {
      String outermost = GroupOwners.outermost(sensor.group());
      int number =
          numbers.computeIfAbsent(List.of(sensor.agent(), outermost), any -> numbers.size());
      String inner = sensor.group().substring(outermost.length());
      renamed.add(outermost.isEmpty() ? sensor : sensor.withGroup(number + inner));
    }
    return renamed;
  }

  private static void requireOneFilter(List<Tracker> files) {
    if (files.stream().map(it -> List.of(it.filter(), it.hold())).distinct().count() > 1) {
      throw new BadInputException("--verify needs the same filter and hold at all sites");
    }
  }
}
