package io.lstrack.core.internal.protocol.routing;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.support.Limits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AcceptedReadingsTest {

  static List<int[]> sizes() {
    return List.of(
        new int[] {0, 3},
        new int[] {1, 6},
        new int[] {120, 6},
        new int[] {Limits.SENSORS, 1},
        new int[] {Limits.SENSORS, Limits.AGENTS});
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void groupsAsALinkedMapOfSortedMapsDoes(int[] readingsAndPartitions) {
    int partitions = readingsAndPartitions[1];
    Random random = new Random(3);
    List<Integer> sensors = new ArrayList<>();
    for (int place = 0; place < readingsAndPartitions[0]; place++) {
      sensors.add(SensorId.of(random.nextInt(Limits.AGENTS), place));
    }
    Collections.shuffle(sensors, random);
    AcceptedReadings accepted = new AcceptedReadings(sensors.size(), partitions);
    Map<Integer, Map<Integer, Double>> reference = new LinkedHashMap<>();
    for (int sensor : sensors) {
      int partition = SensorId.agent(sensor) % partitions;
      double value = random.nextGaussian();
      accepted.add(partition, sensor, value);
      reference.computeIfAbsent(partition, unused -> new TreeMap<>()).put(sensor, value);
    }

    List<String> groups = new ArrayList<>();
    accepted.forEachGroup(
        (partition, ids, values) ->
            groups.add(partition + Arrays.toString(ids) + Arrays.toString(values)));

    assertThat(groups)
        .isEqualTo(
            reference.entrySet().stream()
                .map(it -> "" + it.getKey() + it.getValue().keySet() + it.getValue().values())
                .toList());
  }
}
