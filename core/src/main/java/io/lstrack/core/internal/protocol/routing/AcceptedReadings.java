package io.lstrack.core.internal.protocol.routing;

import java.util.Arrays;

/**
 * Sorts one observation's good readings into a group per partition. Groups come in the order of
 * their first readings, and a group's sensors ascend.
 */
final class AcceptedReadings {
  // A key holds a reading's group, its sensor and its place in values, from the highest bits down,
  // so that one sort of plain numbers puts all in order. Limits keeps each within its bits.
  private static final int SENSOR_SHIFT = 20;
  private static final int GROUP_SHIFT = SENSOR_SHIFT + Integer.SIZE;
  private static final int PLACE_MASK = (1 << SENSOR_SHIFT) - 1;

  /** Takes the readings for one partition. */
  interface Receiver {
    void accept(int partition, int[] sensors, double[] values);
  }

  private final long[] keys;
  private final double[] values;
  private final int[] partitionOfGroup;
  private int size;
  private int groups;

  /** Makes room for so many readings, each of another sensor. */
  AcceptedReadings(int capacity, int partitions) {
    keys = new long[capacity];
    values = new double[capacity];
    partitionOfGroup = new int[Math.min(capacity, partitions)];
  }

  void add(int partition, int sensor, double value) {
    keys[size] = (groupOf(partition) << GROUP_SHIFT) | ((long) sensor << SENSOR_SHIFT) | size;
    values[size++] = value;
  }

  void forEachGroup(Receiver receiver) {
    Arrays.sort(keys, 0, size);
    int start = 0;
    for (int group = 0; group < groups; group++) {
      int end = start;
      while (end < size && keys[end] >>> GROUP_SHIFT == group) {
        end++;
      }
      int[] sensors = new int[end - start];
      double[] sorted = new double[end - start];
      for (int i = 0; i < sensors.length; i++) {
        long key = keys[start + i];
        sensors[i] = (int) (key >>> SENSOR_SHIFT);
        sorted[i] = values[(int) key & PLACE_MASK];
      }
      receiver.accept(partitionOfGroup[group], sensors, sorted);
      start = end;
    }
  }

  /** Searches from the newest group, since readings of one agent tend to come together. */
  private long groupOf(int partition) {
    for (int group = groups - 1; group >= 0; group--) {
      if (partitionOfGroup[group] == partition) {
        return group;
      }
    }
    partitionOfGroup[groups] = partition;
    return groups++;
  }
}
