package io.lstrack.core.internal.protocol.agent;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.protocol.exchange.Note;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.List;
import java.util.function.BinaryOperator;

/**
 * Brings a note from every agent to every other. Each starts from its own, and in each exchange
 * merges its neighbours' into it. After as many exchanges as the graph's diameter, all hold the
 * same.
 *
 * @param note what the agent has merged so far
 */
record Flood<N extends Note>(N note, int exchangesLeft) {
  /** The flood after one more exchange. Merging a note twice must change nothing. */
  Flood<N> after(List<N> theirs, BinaryOperator<N> merge) {
    N merged = note;
    for (N other : theirs) {
      merged = merge.apply(merged, other);
    }
    return new Flood<>(merged, exchangesLeft - 1);
  }

  boolean isOver() {
    return exchangesLeft == 0;
  }

  void write(ByteWriter out) {
    Wire.write(note, out);
    out.putInt(exchangesLeft);
  }

  static <N extends Note> Flood<N> read(ByteReader in, Class<N> kind) {
    return new Flood<>(kind.cast(requireNonNull(Wire.readNote(in))), in.getInt());
  }
}
