package io.lstrack.core.internal.protocol;

/**
 * Names a sensor by its agent's number and its place among that agent's sensors. Sites agree on
 * this even if each knows only its own rows.
 */
final class SensorId {
  private SensorId() {}

  static int of(int agent, int place) {
    return agent << Short.SIZE | place;
  }

  static int agent(int id) {
    return id >>> Short.SIZE;
  }

  static int place(int id) {
    return id & 0xFFFF;
  }
}
