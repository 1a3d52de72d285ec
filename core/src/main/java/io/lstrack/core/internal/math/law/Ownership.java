package io.lstrack.core.internal.math.law;

import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.SensorId;
import java.util.BitSet;
import java.util.List;

/** Which of the model's rows belong to which agent. An agent's rows are adjacent. */
public final class Ownership {
  private final int[] firstRows;

  public Ownership(Tracker tracker) {
    List<String> agents = tracker.graph().agents();
    List<Sensor> sensors = tracker.model().sensors();
    firstRows = new int[agents.size() + 1];
    int row = 0;
    for (int agent = 0; agent < agents.size(); agent++) {
      while (row < sensors.size() && sensors.get(row).agent().equals(agents.get(agent))) {
        row++;
      }
      firstRows[agent + 1] = row;
    }
  }

  /** An agent's first row. */
  public int first(int agent) {
    return firstRows[agent];
  }

  /** One past an agent's last row. It equals the first if the model lacks that agent's site. */
  public int end(int agent) {
    return firstRows[agent + 1];
  }

  /** The numbers of the rows that some {@link SensorId}s name. */
  public BitSet rows(int[] ids) {
    BitSet rows = new BitSet();
    for (int id : ids) {
      int agent = SensorId.agent(id);
      if (SensorId.isAbsence(id)) {
        rows.set(first(agent), end(agent));
      } else if (first(agent) + SensorId.place(id) < end(agent)) {
        rows.set(first(agent) + SensorId.place(id));
      }
    }
    return rows;
  }
}
