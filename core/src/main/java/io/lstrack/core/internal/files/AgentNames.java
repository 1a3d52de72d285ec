package io.lstrack.core.internal.files;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.Limits;
import io.lstrack.core.internal.Names;
import java.util.HashMap;
import java.util.Map;

/** The agents that a file names row after row, where a slip of the shift key would add one. */
public final class AgentNames {
  private final Map<String, String> byFoldedName = new HashMap<>();

  /** Refuses a bad name, another spelling of an earlier one, and one agent too many. */
  public void add(String agent) {
    Names.check("agent", agent);
    String earlier = byFoldedName.putIfAbsent(Words.fold(agent), agent);
    if (earlier != null && !earlier.equals(agent)) {
      throw new BadInputException(
          "agent %s is spelled %s above".formatted(Names.quote(agent), Names.quote(earlier)));
    }
    Limits.check("agents", byFoldedName.size(), Limits.AGENTS);
  }
}
