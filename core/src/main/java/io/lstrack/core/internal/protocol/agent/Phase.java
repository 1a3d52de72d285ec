package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What an agent is doing. An <em>attempt</em> is the way from {@link Gathering} back to it. Each
 * phase says what it sends, what it waits for, what follows it, and what it saves.
 */
sealed interface Phase permits Joining, Gathering, Exchanging {
  /**
   * What may follow each phase. Besides these moves, a new view leads from any to {@link Joining}.
   */
  Map<Class<? extends Phase>, Set<Class<? extends Phase>>> MOVES =
      Map.of(
          Joining.class, Set.of(Polling.class),
          Gathering.class, Set.of(Tallying.class, Polling.class),
          Polling.class, Set.of(Gathering.class),
          Tallying.class, Set.of(Solving.class, Spreading.class, Polling.class, Gathering.class),
          Spreading.class, Set.of(Solving.class),
          Solving.class, Set.of(Gathering.class, Auditing.class),
          Auditing.class, Set.of(Gathering.class, Solving.class, Spreading.class));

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
