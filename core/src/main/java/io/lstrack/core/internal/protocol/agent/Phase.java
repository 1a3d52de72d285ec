package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * What an agent is doing. These are all the moves, besides that a new view leads from any phase to
 * {@link Joining}:
 *
 * <pre>
 * Joining    → Polling
 * Gathering  → Tallying, Polling
 * Polling    → Gathering
 * Tallying   → Spreading, Solving, Polling, Gathering
 * Spreading  → Solving
 * Solving    → Auditing, Gathering
 * Auditing   → Spreading, Solving, Gathering
 * </pre>
 *
 * <p>An <em>attempt</em> is the way from {@link Gathering} back to it.
 */
sealed interface Phase permits Joining, Gathering, Exchanging {
  /**
   * Takes in what the phase waits for, and returns the phase after that; null if it has not come.
   */
  @Nullable Phase receive(Context context);

  /** Writes the phase's letter, and what it takes to go on with it. */
  void save(ByteWriter out);

  static Phase load(ByteReader in, Estimator estimator) {
    int letter = in.getByte();
    return switch (letter) {
      case Joining.LETTER -> new Joining();
      case Gathering.LETTER -> new Gathering();
      case Polling.LETTER -> Polling.load(in, estimator);
      case Tallying.LETTER -> Tallying.load(in, estimator);
      case Spreading.LETTER -> Spreading.load(in, estimator);
      case Solving.LETTER -> Solving.load(in, estimator);
      case Auditing.LETTER -> Auditing.load(in, estimator);
      default -> throw new IllegalStateException("a snapshot holds the unknown phase " + letter);
    };
  }
}
