package io.lstrack.core.internal.agent;

import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.Format;
import io.lstrack.core.internal.filter.Conditioner;
import io.lstrack.core.internal.plan.Revisions;
import io.lstrack.core.internal.residuals.Removal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** An agent's filters through all revisions. An attempt tries its steps on a copy of them. */
final class Filters {
  private final Revisions revisions;
  private final int agent;
  private Conditioner conditioner;

  /** That of the last step that was filtered. */
  private int revision;

  /**
   * Some steps' values, and the filters as they would be after them.
   *
   * @param revision that of the steps
   */
  record Trial(List<double[]> values, Conditioner after, int revision) {}

  Filters(Revisions revisions, int agent) {
    this.revisions = revisions;
    this.agent = agent;
    conditioner = revisions.plan(0).newConditioner(agent);
  }

  void useRuleOf(int format) {
    conditioner.useRuleOf(format);
  }

  /**
   * Filters the readings of a step and of those after it, which are of one revision.
   *
   * @param removals by the step's place among them
   */
  Trial tryOut(
      long first, List<double[]> readings, IntFunction<Removal> removals, int theirRevision) {
    Conditioner copy =
        theirRevision == revision
            ? conditioner.copy()
            : revisions.plan(theirRevision).newConditioner(agent).takeOver(conditioner);
    List<double[]> values = new ArrayList<>();
    for (int i = 0; i < readings.size(); i++) {
      values.add(
          copy.advanceWithout(removals.apply(i).placesOf(agent), first + i, readings.get(i)));
    }
    return new Trial(values, copy, theirRevision);
  }

  void accept(Trial trial) {
    conditioner = trial.after;
    revision = trial.revision;
  }

  void save(ByteWriter out, int format) {
    conditioner.save(format == Format.V1 ? out : out.putInt(revision));
  }

  void load(ByteReader in, int format) {
    if (format > Format.V1) {
      revision = in.getInt();
      conditioner = revisions.plan(revision).newConditioner(agent);
    }
    conditioner.load(in);
  }
}
