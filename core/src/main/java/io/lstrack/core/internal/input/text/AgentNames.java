package io.lstrack.core.internal.input.text;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.core.internal.support.Names;
import java.util.HashMap;
import java.util.Map;

/**
 * Collects the agents that a file's rows name. Two names that differ only in letter case are taken
 * for a typing error.
 */
public final class AgentNames {
  private final Map<String, String> byFoldedName = new HashMap<>();

  /** Refuses a bad name, another spelling of an earlier one, and one agent too many. */
  public void add(String agent) {
    Names.check("agent", agent);
    String earlier = byFoldedName.putIfAbsent(Spelling.fold(agent), agent);
    if (earlier != null && !earlier.equals(agent)) {
      throw new BadInputException(
          "agent %s is spelled %s above".formatted(Names.quote(agent), Names.quote(earlier)));
    }
    Limits.check("agents", byFoldedName.size(), Limits.AGENTS);
  }
}
