package io.lstrack.core.internal.protocol.link;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How a link is doing.
 *
 * @param site the neighbour's name
 * @param problem why it is not up, in words that follow the neighbour's name; empty if it is
 * @param deaf whether nothing comes from the neighbour
 * @param timing null until the two have heard each other
 */
public record LinkStatus(
    String site, State state, String problem, boolean deaf, @Nullable Timing timing) {
  /** The same with more on why nothing comes, if that is the problem. */
  public LinkStatus explained(String why) {
    return deaf && !why.isEmpty()
        ? new LinkStatus(site, state, problem + ", since " + why, true, timing)
        : this;
  }

  /** Whether the two sites run their steps together. */
  public enum State {
    UP,
    /** They do, so this site is waiting. */
    SILENT,
    DOWN;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * What the last hello showed.
   *
   * @param delayMs half of the round trip
   * @param skewMs how far the neighbour's clock is ahead, give or take the delay
   * @param skewed whether that is surely more than a quarter of the grace
   */
  public record Timing(double delayMs, double skewMs, boolean skewed) {}
}
