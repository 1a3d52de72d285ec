package io.lstrack.streams;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link TrackerInstance} is doing at one moment.
 *
 * @param life the id that its estimates carry as their life; it changes when the site is reset
 * @param latest the time of the latest step that it has published since it started, if any
 * @param backlog the observations that it has not read yet
 * @param lost the observations that were deleted before it had read them
 * @param agents those that it hosts, sorted by name
 * @param stalls what has held it up for longer than is normal, likely causes before their effects
 * @param links those to the neighbouring sites, under {@code clusters} or {@code patience}
 */
public record InstanceStatus(
    String life,
    @Nullable Instant latest,
    long backlog,
    long lost,
    List<Agent> agents,
    List<Stall> stalls,
    List<Link> links) {
  /** The status of an instance without links. */
  public InstanceStatus(
      String life,
      @Nullable Instant latest,
      long backlog,
      long lost,
      List<Agent> agents,
      List<Stall> stalls) {
    this(life, latest, backlog, lost, agents, stalls, List.of());
  }

  /**
   * The link to a neighbouring site. One of a site's instances reads all links, and only that one
   * knows more than the bytes.
   *
   * @param site the neighbour's name
   * @param state {@code up}; {@code silent} while this site waits for it; {@code down} while it
   *     goes on without; or {@code unknown} on the other instances
   * @param problem why it is silent or down, in words that follow the neighbour's name
   * @param delay half of a round trip, if it is known
   * @param skew how far the neighbour's clock is ahead, if that is beyond a quarter of the grace
   * @param sentBytes what this instance has written for it, counting the records' values
   * @param receivedBytes what this instance has read from it
   */
  public record Link(
      String site,
      String state,
      String problem,
      @Nullable Duration delay,
      @Nullable Duration skew,
      long sentBytes,
      long receivedBytes) {}

  /**
   * An agent that the instance hosts.
   *
   * @param name the agent's name
   * @param waitingFor the neighbours whose portions it lacks; empty between steps
   * @param waited how long it has lacked them
   */
  public record Agent(String name, List<String> waitingFor, Duration waited) {}
}
