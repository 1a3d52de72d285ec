package io.lstrack.core.internal.agent;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.exchange.Audit;
import io.lstrack.core.internal.exchange.Audit.Finding;
import io.lstrack.core.internal.residuals.Removal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How far the audits of an attempt's steps have got. A step is <em>open</em> until an audit has let
 * its solution stand.
 */
final class Reviews {
  private final List<Review> steps = new ArrayList<>();

  /** Whether the open steps have yet to be handed to the law again. */
  private boolean pending;

  private record Review(Removal removal, @Nullable Finding finding) {}

  void begin(int count) {
    steps.clear();
    steps.addAll(Collections.nCopies(count, new Review(Removal.NONE, null)));
    pending = false;
  }

  /** Drops all but the first steps. */
  void keep(int count) {
    steps.subList(Math.min(count, steps.size()), steps.size()).clear();
    pending = pending && open().length > 0;
  }

  int[] open() {
    return IntStream.range(0, steps.size()).filter(i -> steps.get(i).finding == null).toArray();
  }

  Removal removal(int step) {
    return steps.get(step).removal;
  }

  /** What the step's last audit found, if it had one. */
  Finding finding(int step) {
    return Objects.requireNonNullElse(steps.get(step).finding, Finding.NONE);
  }

  /**
   * Settles the open steps, or gives them another removal. Returns how many steps can stay in the
   * attempt: with a filter or a hold, a removal changes the values of all later ones.
   *
   * @param normalised gives a step's normalised residuals at this agent
   */
  int conclude(Audit audit, Tracker tracker, IntFunction<double[]> normalised) {
    int[] open = open();
    for (int i = 0; i < open.length; i++) {
      int step = open[i];
      Finding finding = audit.steps().get(i);
      Removal next = removal(step).next(finding.evidence(), tracker, () -> normalised.apply(step));
      steps.set(step, next == null ? new Review(removal(step), finding) : new Review(next, null));
      pending |= next != null;
      if (next != null && audit.remembers()) {
        return step + 1;
      }
    }
    return steps.size();
  }

  boolean isPending() {
    return pending;
  }

  /** The open steps, which are then no longer pending. */
  int[] take() {
    pending = false;
    return open();
  }

  void save(ByteWriter out) {
    out.putBoolean(pending)
        .putList(
            steps,
            step -> {
              step.removal.write(out);
              out.putBoolean(step.finding != null);
              if (step.finding != null) {
                step.finding.write(out);
              }
            });
  }

  void load(ByteReader in) {
    pending = in.getBoolean();
    steps.addAll(
        in.getList(() -> new Review(Removal.read(in), in.getBoolean() ? Finding.read(in) : null)));
  }
}
