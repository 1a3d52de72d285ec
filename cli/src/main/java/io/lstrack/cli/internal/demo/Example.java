package io.lstrack.cli.internal.demo;

import io.lstrack.core.BadData;
import io.lstrack.core.Filter;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Shape;
import io.lstrack.core.Timeline;
import io.lstrack.core.Tracker;
import io.lstrack.producers.SyntheticSensors;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Six tanks round a ring main, with an agent each. An agent gauges its own tank's level and the
 * next one's, and measures its difference from the next two. None sees more than half of the tanks.
 */
final class Example {
  // A pace that a small machine keeps while its JVM is still cold.
  static final int STEPS_PER_SECOND = 10;
  static final String BAD_SENSOR = "gauge-3";
  static final String BAD_SENSORS_TANK = "tank-3";
  static final Law CLASSIC = Law.classic().withRoundsPerStep(8);

  private static final int TANKS = 6;
  // The classic law settles fastest where the weighted coefficients are near 1.
  private static final double SIGMA = 1;
  private static final Model MODEL = model();

  private Example() {}

  static Tracker tracker(String name, Law law) {
    return Tracker.builder(name, MODEL, Timeline.hertz(STEPS_PER_SECOND))
        .graph(Shape.RING)
        .bandwidth(TANKS / 2)
        .law(law)
        .filter(new Filter.Exponential(Duration.ofMillis(200)))
        .grace(Duration.ofSeconds(1))
        .kafka(KafkaSettings.DEFAULTS.withPartitions(2))
        .standardErrors(law instanceof Law.Calibrated)
        .badData(law instanceof Law.Calibrated ? BadData.of(BadData.Action.REMOVE) : null)
        .build();
  }

  /** The sensors, from step 0 on. */
  static SyntheticSensors sensors(long badFromStep) {
    return SyntheticSensors.builder(MODEL, 7)
        .drift(20, 20 * STEPS_PER_SECOND)
        .sine(15, 25 * STEPS_PER_SECOND)
        .fault(BAD_SENSOR, badFromStep, 25)
        .build();
  }

  private static Model model() {
    List<Sensor> sensors = new ArrayList<>();
    for (int i = 0; i < TANKS; i++) {
      String agent = "a" + number(i);
      sensors.add(new Sensor("gauge-" + number(i), agent, SIGMA, Map.of(tank(i), 1.0)));
      sensors.add(new Sensor("spare-" + number(i + 1), agent, SIGMA, Map.of(tank(i + 1), 1.0)));
      for (int other = i + 1; other <= i + 2; other++) {
        String name = "head-" + number(i) + "-" + number(other);
        sensors.add(new Sensor(name, agent, 2 * SIGMA, Map.of(tank(i), 1.0, tank(other), -1.0)));
      }
    }
    return new Model(IntStream.range(0, TANKS).mapToObj(Example::tank).toList(), sensors);
  }

  private static String tank(int place) {
    return "tank-" + number(place);
  }

  private static int number(int place) {
    return place % TANKS + 1;
  }
}
