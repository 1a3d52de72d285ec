package io.lstrack.core.internal.math;

import java.util.Arrays;

/**
 * Names a sensor by its agent's number and its place among that agent's sensors. Sites agree on
 * this even if each knows only its own rows.
 */
public final class SensorId {
  private static final int EVERY_PLACE = 0xFFFF;

  private SensorId() {}

  /** Stands for all rows of an agent that takes no part in a step. */
  public static int absent(int agent) {
    return of(agent, EVERY_PLACE);
  }

  public static boolean isAbsence(int id) {
    return place(id) == EVERY_PLACE;
  }

  public static int of(int agent, int place) {
    return agent << Short.SIZE | place;
  }

  public static int agent(int id) {
    return id >>> Short.SIZE;
  }

  public static int place(int id) {
    return id & 0xFFFF;
  }

  /** Whether an ascending list has the agent as absent. */
  public static boolean isAbsent(int agent, int[] ids) {
    return Arrays.binarySearch(ids, absent(agent)) >= 0;
  }

  /** The sensors whose values, by place, are NaN. */
  public static int[] gaps(int agent, double[] values) {
    int[] ids = new int[values.length];
    int count = 0;
    for (int place = 0; place < values.length; place++) {
      if (Double.isNaN(values[place])) {
        ids[count++] = of(agent, place);
      }
    }
    return Arrays.copyOf(ids, count);
  }

  /** Those of an ascending list that are an agent's. */
  public static int[] ofAgent(int agent, int[] ids) {
    return Arrays.copyOfRange(ids, firstFrom(of(agent, 0), ids), firstFrom(of(agent + 1, 0), ids));
  }

  private static int firstFrom(int id, int[] ids) {
    int found = Arrays.binarySearch(ids, id);
    return found < 0 ? -found - 1 : found;
  }

  /** The union of two ascending lists. */
  public static int[] union(int[] a, int[] b) {
    if (a.length == 0 || b.length == 0) {
      return a.length == 0 ? b : a;
    }
    int[] union = new int[a.length + b.length];
    int size = 0;
    for (int i = 0, j = 0; i < a.length || j < b.length; size++) {
      union[size] = j == b.length || (i < a.length && a[i] < b[j]) ? a[i] : b[j];
      i += i < a.length && a[i] == union[size] ? 1 : 0;
      j += j < b.length && b[j] == union[size] ? 1 : 0;
    }
    return Arrays.copyOf(union, size);
  }
}
