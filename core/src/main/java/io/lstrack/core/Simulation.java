package io.lstrack.core;

import io.lstrack.core.internal.protocol.host.MemoryNetwork;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.Sites;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs a tracker's agents in memory. They are the agents that run on Kafka, and give the same bits
 * for the same readings. It is not thread-safe.
 */
public final class Simulation {
  private final MemoryNetwork network;

  /**
   * What a step's readings led to.
   *
   * @param estimates one per agent in the order of their names, or none if no step ran
   * @param rejections the readings that were not used
   */
  public record Outcome(List<AgentEstimate> estimates, List<Rejection> rejections) {}

  /**
   * Sets up the agents of all sites.
   *
   * @throws BadInputException if the model lacks a site's rows
   */
  public Simulation(Tracker tracker) {
    this(List.of(tracker));
  }

  /**
   * Sets up sites that have a tracker each, with their own rows.
   *
   * @throws BadInputException if their settings differ, or if none holds some site's rows
   */
  public Simulation(List<Tracker> sites) {
    List<Plan> plans = sites.stream().map(it -> Plan.of(Sites.withoutLinks(it).build())).toList();
    Sites.requireAgreement(plans, i -> "tracker " + (i + 1));
    network = new MemoryNetwork(plans);
  }

  /**
   * Makes a tracker's sensors, filter and hold those of the step nearest to a time, and of all
   * later ones, as {@code lstrack apply} does. Give changes in the order of their times. If sites
   * have a tracker each, it changes the one that has rows of the same agents.
   *
   * @throws BadInputException if that step has run, or if any other setting differs
   */
  public void apply(Instant time, Tracker changed) {
    network.apply(Sites.withoutLinks(changed).build(), changed.timeline().stepAt(time));
  }

  /**
   * Runs the step nearest to a time on these readings. The sensors left out, or null, are missing.
   * Readings for a step that has run are too late.
   *
   * @throws BadInputException if the classic law diverges
   */
  public Outcome observe(Instant time, Map<String, ? extends @Nullable Double> readings) {
    return observe(time, List.of(readings));
  }

  /**
   * Runs a step on several observations that all arrive in time. A sensor's first reading counts.
   *
   * @throws BadInputException if the classic law diverges
   */
  public Outcome observe(
      Instant time, List<? extends Map<String, ? extends @Nullable Double>> observations) {
    return network.observe(time, observations);
  }
}
