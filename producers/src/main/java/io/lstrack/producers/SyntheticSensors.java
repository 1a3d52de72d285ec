package io.lstrack.producers;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.support.Names;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Made-up readings of a made-up state. Each unknown is a standard normal level plus drift, a sine
 * and sudden steps; each reading is its row times the state, plus its offset and noise. The state
 * is moved to agree with the constant rows, as far as their sigmas ask.
 *
 * <p>Truth and readings depend only on the settings, the seed and the step. So steps may be asked
 * for in any order and from any thread, and separate processes agree to the bit.
 */
public final class SyntheticSensors {
  private final List<String> unknowns;
  private final List<CounterRandom> unknownRandoms;
  private final List<Row> rows;
  private final ConstantRows constantRows;
  private final SignalComponent drift;
  private final SignalComponent sine;
  private final SignalComponent steps;
  private final double noise;
  private final double dropOuts;

  private record SignalComponent(double size, long steps) {
    SignalComponent {
      require(Double.isFinite(size), "a motion's size must be finite");
      require(steps >= 1, "a motion must take at least one step");
    }

    long cycle(long step) {
      return Math.floorDiv(step, steps);
    }

    double phase(long step) {
      return (double) Math.floorMod(step, steps) / steps;
    }
  }

  private record Fault(long from, double sigmas) {}

  private record Row(
      Sensor sensor, int[] columns, double[] entries, Fault fault, CounterRandom random) {}

  private SyntheticSensors(Builder settings) {
    unknowns = settings.model.unknowns();
    unknownRandoms = unknowns.stream().map(name -> CounterRandom.of(settings.seed, name)).toList();
    Map<String, Integer> columnOf = new HashMap<>();
    IntStream.range(0, unknowns.size())
        .forEach(column -> columnOf.put(unknowns.get(column), column));
    rows =
        settings.model.sensors().stream()
            .filter(sensor -> !sensor.isConstant())
            .map(sensor -> row(sensor, columnOf, settings))
            .toList();
    constantRows = new ConstantRows(settings.model);
    drift = settings.drift;
    sine = settings.sine;
    steps = settings.steps;
    noise = settings.noise;
    dropOuts = settings.dropOuts;
  }

  /** Starts from a state that stands still, and noise of each sensor's sigma. */
  public static Builder builder(Model model, long seed) {
    return new Builder(model, seed);
  }

  /** The true state, in the model's order. */
  public Map<String, Double> truth(long step) {
    double[] state = state(step);
    Map<String, Double> truth = new LinkedHashMap<>();
    for (int column = 0; column < state.length; column++) {
      truth.put(unknowns.get(column), state[column]);
    }
    return truth;
  }

  /** Every sensor's reading, with null for one that drops out. Constant rows have none. */
  public Map<String, @Nullable Double> readings(long step) {
    double[] state = state(step);
    Map<String, @Nullable Double> readings = new LinkedHashMap<>();
    for (Row row : rows) {
      double exact = 0;
      for (int i = 0; i < row.columns().length; i++) {
        exact += row.entries()[i] * state[row.columns()[i]];
      }
      double bias = step >= row.fault().from() ? row.fault().sigmas() : 0;
      double error = row.sensor().sigma() * (noise * row.random().normal("noise", step) + bias);
      boolean dropped = row.random().uniform("drop-out", step) < dropOuts;
      readings.put(row.sensor().name(), dropped ? null : exact + error + row.sensor().offset());
    }
    return readings;
  }

  private double[] state(long step) {
    double eased = (1 - StrictMath.cos(Math.PI * drift.phase(step))) / 2;
    double[] state = new double[unknowns.size()];
    for (int column = 0; column < state.length; column++) {
      CounterRandom random = unknownRandoms.get(column);
      double from = random.normal("drift", drift.cycle(step));
      double to = random.normal("drift", drift.cycle(step) + 1);
      double turns = sine.phase(step) + random.uniform("phase", 0);
      state[column] =
          random.normal("level", 0)
              + drift.size() * (from + eased * (to - from))
              + sine.size() * StrictMath.sin(2 * Math.PI * turns)
              + steps.size() * random.normal("step", steps.cycle(step));
    }
    return constantRows.nearest(state);
  }

  private static Row row(Sensor sensor, Map<String, Integer> columnOf, Builder settings) {
    // Sorted, since the order of a sum shows in its last bit.
    int[] columns =
        sensor.coefficients().keySet().stream().mapToInt(columnOf::get).sorted().toArray();
    double[] entries =
        IntStream.of(columns)
            .mapToObj(settings.model.unknowns()::get)
            .mapToDouble(sensor.coefficients()::get)
            .toArray();
    Fault fault = settings.faults.getOrDefault(sensor.name(), new Fault(0, 0));
    return new Row(sensor, columns, entries, fault, CounterRandom.of(settings.seed, sensor.name()));
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new BadInputException(message);
    }
  }

  /** Says how the state moves and how the sensors err. */
  public static final class Builder {
    private static final SignalComponent NONE = new SignalComponent(0, 1);

    private final Model model;
    private final long seed;
    private final Map<String, Fault> faults = new HashMap<>();
    private SignalComponent drift = NONE;
    private SignalComponent sine = NONE;
    private SignalComponent steps = NONE;
    private double noise = 1;
    private double dropOuts;

    private Builder(Model model, long seed) {
      this.model = model;
      this.seed = seed;
    }

    /** Lets each unknown glide to a new offset, of this standard deviation, every so many steps. */
    public Builder drift(double size, long everySteps) {
      drift = new SignalComponent(size, everySteps);
      return this;
    }

    /** Adds a sine to each unknown, at a phase of its own. */
    public Builder sine(double amplitude, long periodSteps) {
      sine = new SignalComponent(amplitude, periodSteps);
      return this;
    }

    /** Lets each unknown jump to a new offset, of this standard deviation, every so many steps. */
    public Builder steps(double size, long everySteps) {
      steps = new SignalComponent(size, everySteps);
      return this;
    }

    /** Sets the noise's standard deviation, as a multiple of each sensor's sigma. */
    public Builder noise(double sigmas) {
      require(sigmas >= 0 && Double.isFinite(sigmas), "the noise must be 0 or more, not " + sigmas);
      noise = sigmas;
      return this;
    }

    /** Sets the chance that a reading is missing. */
    public Builder dropOuts(double chance) {
      require(
          chance >= 0 && chance <= 1,
          "the chance of a drop-out must be from 0 to 1, not " + chance);
      dropOuts = chance;
      return this;
    }

    /** Makes a sensor read too high by so many of its sigmas, from a step on. */
    public Builder fault(String sensor, long fromStep, double sigmas) {
      require(
          model.sensors().stream()
              .anyMatch(known -> known.name().equals(sensor) && !known.isConstant()),
          "the model has no sensor " + Names.quote(sensor) + " that takes readings");
      faults.put(sensor, new Fault(fromStep, sigmas));
      return this;
    }

    /** The sensors. Later changes to this builder do not affect them. */
    public SyntheticSensors build() {
      return new SyntheticSensors(this);
    }
  }
}
