package io.lstrack.core.internal.input.records;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Rejection;
import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.Timeline;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The readings that have been found in one record. */
public final class RecordReadings {
  /** Readings of one step, with null for those that are not coming. */
  public record Observed(Instant time, Map<String, @Nullable Double> values) {}

  private static final int MAX_IGNORED_NAMES = 5;

  private final Timeline timeline;
  private final List<Observed> observed = new ArrayList<>(1);
  private final List<Rejection> rejected = new ArrayList<>(0);
  private final List<String> ignored = new ArrayList<>(0);
  private int ignoredCount;
  private @Nullable String firstFault;
  private int faults;

  RecordReadings(Timeline timeline) {
    this.timeline = timeline;
  }

  /** Takes values by sensor, as the record has them. It may keep the map. */
  @SuppressWarnings("unchecked") // Each value has been looked at.
  void add(Instant time, Map<String, ?> values) {
    for (Object value : values.values()) {
      if (value != null && !(value instanceof Double)) {
        observed.add(new Observed(time, numbers(time, values)));
        return;
      }
    }
    observed.add(new Observed(time, (Map<String, @Nullable Double>) values));
  }

  void ignore(String sensor) {
    if (++ignoredCount <= MAX_IGNORED_NAMES) {
      ignored.add(sensor);
    }
  }

  /** Reads each of a record's items. One that cannot be read costs only its own readings. */
  void readEach(List<?> items, Consumer<@Nullable Object> reader) {
    int index = 0;
    for (Object item : items) {
      try {
        reader.accept(item);
      } catch (BadInputException e) {
        if (faults++ == 0) {
          firstFault = (items.size() > 1 ? "item " + index + ": " : "") + e.getMessage();
        }
      }
      index++;
    }
  }

  /**
   * Puts the readings in order, with one entry for each step.
   *
   * @throws BadInputException if there are faults and no readings
   */
  RecordReadings finish() {
    if (faults > 0 && observed.isEmpty()) {
      throw new BadInputException(describeFaults());
    }
    if (observed.size() > 1) {
      Map<Long, Observed> byStep = new TreeMap<>();
      observed.forEach(next -> byStep.merge(stepOf(next.time), next, this::merged));
      observed.clear();
      observed.addAll(byStep.values());
    }
    return this;
  }

  public List<Observed> observed() {
    return observed;
  }

  public List<Rejection> rejected() {
    return rejected;
  }

  /** Why some of the record's items could not be read, or null if all could. */
  public @Nullable String fault() {
    return faults == 0 ? null : describeFaults() + "; the rest of the record was read";
  }

  private String describeFaults() {
    return firstFault + (faults > 1 ? " (and " + (faults - 1) + " more)" : "");
  }

  /** How many readings of a source's record are of sensors that the site lacks. */
  public int ignoredCount() {
    return ignoredCount;
  }

  /** The first few of those sensors. */
  public List<String> ignored() {
    return ignored;
  }

  private Map<String, @Nullable Double> numbers(Instant time, Map<String, ?> values) {
    Map<String, @Nullable Double> numbers = new LinkedHashMap<>();
    values.forEach(
        (sensor, value) -> {
          try {
            numbers.put(sensor, Fields.number(value));
          } catch (BadInputException e) {
            rejected.add(
                new Rejection(
                    Reason.NOT_A_NUMBER, String.valueOf(e.getMessage()), sensor, time, null));
          }
        });
    return numbers;
  }

  private Observed merged(Observed first, Observed next) {
    next.values.forEach(
        (sensor, value) -> {
          if (!first.values.containsKey(sensor)) {
            first.values.put(sensor, value);
          } else if (!Objects.equals(first.values.get(sensor), value)) {
            rejected.add(
                new Rejection(
                    Reason.CONFLICT,
                    "the record has another value for this step",
                    sensor,
                    next.time,
                    value));
          }
        });
    return first;
  }

  /** The router rejects times that are too far out to have a step. */
  private long stepOf(Instant time) {
    try {
      return timeline.stepAt(time);
    } catch (ArithmeticException e) {
      return Long.MAX_VALUE;
    }
  }
}
