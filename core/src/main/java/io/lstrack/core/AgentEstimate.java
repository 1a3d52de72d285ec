package io.lstrack.core;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one agent publishes for one step: the {@code Estimate} record, without Avro.
 *
 * @param agent the agent's name
 * @param step periods since the origin
 * @param time the step's time
 * @param status what is known about the values
 * @param values the estimate by unknown, in the model's order
 * @param missing the sensors, of any agent, that had no reading
 * @param diagnostics how far the values can be trusted
 * @param warnings in words, whatever makes the estimate less than it seems; with any, the status is
 *     {@link Status#PARTIAL} at best
 * @param absentSites the sites that took no part in the step; their sensors count as missing
 * @param revision how many changes its site had been given, up to the one in force
 * @param verdict null unless the tracker tests for {@link BadData}
 * @param undetermined the unknowns that this step's rows leave open, whose values mean nothing
 * @param held the agent's own sensors whose value was held from an earlier step
 */
public record AgentEstimate(
    String agent,
    long step,
    Instant time,
    Status status,
    Map<String, Double> values,
    List<String> missing,
    Diagnostics diagnostics,
    List<String> warnings,
    List<String> absentSites,
    int revision,
    @Nullable Verdict verdict,
    List<String> undetermined,
    List<String> held) {

  /** An estimate that names no unknown as undetermined and no sensor as held. */
  public AgentEstimate(
      String agent,
      long step,
      Instant time,
      Status status,
      Map<String, Double> values,
      List<String> missing,
      Diagnostics diagnostics,
      List<String> warnings,
      List<String> absentSites,
      int revision,
      @Nullable Verdict verdict) {
    this(
        agent,
        step,
        time,
        status,
        values,
        missing,
        diagnostics,
        warnings,
        absentSites,
        revision,
        verdict,
        List.of(),
        List.of());
  }

  /** An estimate without warnings or a verdict, of all sites, and under the first settings. */
  public AgentEstimate(
      String agent,
      long step,
      Instant time,
      Status status,
      Map<String, Double> values,
      List<String> missing,
      Diagnostics diagnostics) {
    this(agent, step, time, status, values, missing, diagnostics, List.of(), List.of(), 0, null);
  }

  /** What is known about an estimate. */
  public enum Status {
    /** It is the least-squares solution over all sensors. */
    COMPLETE,
    /** It is the least-squares solution over the sensors present. */
    PARTIAL,
    /** As {@link #PARTIAL}, but the missing sensors lowered the rank. */
    UNDETERMINED,
    /** It is the classic law's current guess. */
    TRACKING
  }

  /**
   * An agent's own view of an estimate's quality. The last three are empty under the classic law.
   *
   * @param disagreement the 2-norm of the difference from the neighbours' mean estimate
   * @param residual the 2-norm of the agent's own weighted residuals
   * @param suspects normalised residuals beyond the threshold by own sensor, worst first
   * @param uncheckable own sensors that no other reading can contradict
   * @param standardErrors by determined unknown, if switched on
   */
  public record Diagnostics(
      double disagreement,
      double residual,
      Map<String, Double> suspects,
      List<String> uncheckable,
      Map<String, Double> standardErrors) {}

  /**
   * Whether the readings that a step used fit each other. All agents that solved it together give
   * the same.
   *
   * @param chiSquared the sum of all agents' squared weighted residuals
   * @param degreesOfFreedom the rows used, less their rank
   * @param consistent whether the test passed; null without a degree of freedom
   * @param removed the sensors that were left out as bad. They are also among the missing.
   * @param doubted the constant or exact rows that the other rows contradict, removed or not
   */
  public record Verdict(
      double chiSquared,
      int degreesOfFreedom,
      @Nullable Boolean consistent,
      List<String> removed,
      List<String> doubted) {
    /** A verdict that doubts no row. */
    public Verdict(
        double chiSquared,
        int degreesOfFreedom,
        @Nullable Boolean consistent,
        List<String> removed) {
      this(chiSquared, degreesOfFreedom, consistent, removed, List.of());
    }
  }
}
