package io.lstrack.core.internal.protocol.change;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Filter;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.plan.Fingerprint;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The settings that may change while a tracker runs.
 *
 * @param fromStep the earliest step at which they are to be in force
 * @param fixed all other settings, which must stay
 */
public record Change(Model model, Filter filter, Duration hold, long fromStep, Fingerprint fixed) {
  public static Change to(Tracker tracker, long fromStep) {
    return new Change(
        tracker.model(), tracker.filter(), tracker.hold(), fromStep, Fingerprint.fixed(tracker));
  }

  /** The tracker with these settings. */
  public Tracker applyTo(Tracker tracker) {
    return tracker.toBuilder().model(model).filter(filter).hold(hold).build();
  }

  /** Whether a tracker has these settings already. */
  public boolean isMetBy(Tracker tracker) {
    return model.equals(tracker.model())
        && filter.equals(tracker.filter())
        && hold.equals(tracker.hold());
  }

  /** Refuses to follow settings from which it differs in more than it may. */
  public void requireToFollow(Change earlier) {
    String differences = fixed.differences(earlier.fixed, "in force");
    if (!differences.isEmpty()) {
      throw new BadInputException(
          "only sensors, the filter and hold can change without a reset, but these differ too: "
              + differences);
    }
  }

  /**
   * Equal changes have equal bytes. The groups come last, and only if there are any, so a model
   * without groups has the bytes that earlier releases wrote for it.
   */
  public byte[] toBytes() {
    ByteWriter out = new ByteWriter().putLong(fromStep).putStrings(fixed.settings());
    out.putString(hold.toString());
    write(filter, out);
    out.putList(model.unknowns(), out::putString).putList(model.sensors(), it -> write(it, out));
    if (model.sensors().stream().anyMatch(it -> !it.group().isEmpty())) {
      model.sensors().forEach(it -> out.putString(it.group()));
    }
    return out.toBytes();
  }

  public static Change of(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    long fromStep = in.getLong();
    Fingerprint fixed = new Fingerprint(in.getStrings());
    Duration hold = Duration.parse(in.getString());
    Filter filter = readFilter(in);
    List<String> unknowns = in.getList(in::getString);
    List<Sensor> sensors = in.getList(() -> readSensor(in));
    if (in.hasMore()) {
      sensors.replaceAll(it -> it.withGroup(in.getString()));
    }
    return new Change(new Model(unknowns, sensors), filter, hold, fromStep, fixed);
  }

  private static void write(Sensor sensor, ByteWriter out) {
    out.putString(sensor.name()).putString(sensor.agent());
    out.putDouble(sensor.sigma()).putDouble(sensor.min()).putDouble(sensor.max());
    out.putInt(sensor.coefficients().size());
    new TreeMap<>(sensor.coefficients()).forEach((name, a) -> out.putString(name).putDouble(a));
    out.putBoolean(sensor.isConstant());
    out.putDouble(Objects.requireNonNullElse(sensor.constant(), sensor.offset()));
  }

  private static Sensor readSensor(ByteReader in) {
    Sensor plain =
        new Sensor(
            in.getString(),
            in.getString(),
            in.getDouble(),
            in.getDouble(),
            in.getDouble(),
            readRow(in));
    return in.getBoolean() ? plain.withConstant(in.getDouble()) : plain.withOffset(in.getDouble());
  }

  private static Map<String, Double> readRow(ByteReader in) {
    Map<String, Double> coefficients = new HashMap<>();
    for (int left = in.getInt(); left > 0; left--) {
      coefficients.put(in.getString(), in.getDouble());
    }
    return coefficients;
  }

  private static void write(Filter filter, ByteWriter out) {
    if (filter instanceof Filter.Exponential exponential) {
      out.putByte('E').putString(exponential.timeConstant().toString());
    } else if (filter instanceof Filter.MovingAverage average) {
      out.putByte('M').putInt(average.steps());
    } else if (filter instanceof Filter.Butterworth butterworth) {
      out.putByte('B').putDouble(butterworth.cutoffHz()).putInt(butterworth.order());
    } else if (filter instanceof Filter.None) {
      out.putByte('N');
    } else {
      throw new IllegalArgumentException("no bytes are defined for " + filter);
    }
  }

  private static Filter readFilter(ByteReader in) {
    return switch (in.getByte()) {
      case 'E' -> new Filter.Exponential(Duration.parse(in.getString()));
      case 'M' -> new Filter.MovingAverage(in.getInt());
      case 'B' -> new Filter.Butterworth(in.getDouble(), in.getInt());
      case 'N' -> new Filter.None();
      default ->
          throw new BadInputException(
              "the model topic holds a filter that this release does not know: upgrade lstrack"
                  + " here");
    };
  }
}
