package io.lstrack.core.internal.math.residuals;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * A candidate that has been chosen to be left out.
 *
 * @param rivals the others that would explain the residuals as well
 */
public record Choice(Candidate candidate, List<Candidate> rivals) {
  /** Of candidates that cannot be told apart, the one whose kind goes first, with the others. */
  static Choice among(List<Candidate> alike) {
    Candidate.Kind first = Collections.min(alike.stream().map(Candidate::kind).toList());
    Candidate taken = Candidate.best(alike.stream().filter(it -> it.kind() == first).toList());
    return new Choice(
        taken, alike.stream().filter(it -> !it.equals(taken)).sorted(Candidate.ORDER).toList());
  }

  /** This choice once another has been put back. If this was a rival of that, that is now its. */
  Choice after(Choice putBack) {
    return putBack.rivals.stream().anyMatch(it -> Arrays.equals(it.rows(), candidate.rows()))
        ? new Choice(
            candidate, Stream.concat(rivals.stream(), Stream.of(putBack.candidate)).toList())
        : this;
  }

  /** The rows of some choices, as ascending {@link SensorId}s. */
  static int[] rowsOf(List<Choice> choices) {
    int[] rows = {};
    for (Choice choice : choices) {
      rows = SensorId.union(rows, choice.candidate.rows());
    }
    return rows;
  }

  void write(ByteWriter out) {
    candidate.write(out);
    out.putList(rivals, it -> it.write(out));
  }

  static Choice read(ByteReader in) {
    return new Choice(Candidate.read(in), in.getList(() -> Candidate.read(in)));
  }
}
