package io.lstrack.core.internal.plan;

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
