package io.lstrack.core.internal.math.law;

import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.List;
import java.util.Optional;

/**
 * What one agent's law remembers from one attempt to the next. An attempt works on a {@link Solve}
 * and leaves the law as it is, so an attempt that fails is simply dropped.
 *
 * <p>Values are those of the agent's own rows, with NaN for a missing one. What a step
 * <em>lacks</em> is given as the ascending {@link SensorId}s of all agents' missing rows.
 */
public interface AgentLaw {
  /** Why an agent goes on with a new law. */
  enum Cause {
    /** Its own rows have changed. */
    OWN_ROWS,
    /** The agents have held a poll, so the rows of others may have changed. */
    OTHERS_ROWS,
    /** A link has gone down or come up. */
    NEIGHBOURS
  }

  /** The most steps in one attempt. */
  int maxSteps();

  /** Begins to solve some steps, before it is known what they lack. */
  Solve begin(List<double[]> values);

  /** What a step comes to, given what the exchanges have made of it. */
  Result result(Sum sum, int[] lacking);

  /** This new law, with whatever it can keep of the agent's earlier one. */
  default AgentLaw succeeding(AgentLaw earlier, Cause cause) {
    return this;
  }

  /**
   * The law without its memory of earlier readings, or empty if their rounding errors cannot bias a
   * step with such readings.
   */
  default Optional<AgentLaw> restarted(boolean allReadingsZero) {
    return Optional.empty();
  }

  /** This law, if it solves each step exactly. */
  default Optional<ExactLaw> exact() {
    return Optional.empty();
  }

  void save(ByteWriter out);

  /** A law of the same settings, in a state that was saved. This one must be new. */
  AgentLaw load(ByteReader in);

  /** Reads a solve that this law began. */
  Solve loadSolve(ByteReader in);
}
