package io.lstrack.core.internal.math.law;

import io.lstrack.core.Tracker;

/** Cuts the unknowns into consecutive portions, all full but the last. */
public record Portions(int unknowns, int bandwidth) {

  public static Portions of(Tracker tracker) {
    return new Portions(tracker.model().unknowns().size(), tracker.bandwidth());
  }

  public int count() {
    return (unknowns + bandwidth - 1) / bandwidth;
  }

  /** A portion's first unknown. */
  public int start(int portion) {
    return portion * bandwidth;
  }

  /** One past a portion's last unknown. */
  public int end(int portion) {
    return Math.min(unknowns, (portion + 1) * bandwidth);
  }
}
