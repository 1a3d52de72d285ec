package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.Filter;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.residuals.Removal;
import io.lstrack.core.internal.protocol.exchange.Audit;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * The agent holds the solutions against its own rows, floods an {@link Audit} of what it finds, and
 * waits for its neighbours'. Steps that lose a reading by it go back to {@link Solving}, or first
 * to {@link Spreading}. When none does, the estimates are published and {@link Gathering} follows.
 */
record Auditing(Estimator estimator, Run run, Flood<Audit> flood) implements Exchanging {
  static final int LETTER = 'A';

  static Auditing begin(Estimator estimator, Run run) {
    Tracker tracker = estimator.plan().tracker();
    List<Audit.Finding> findings = new ArrayList<>();
    for (int i : run.unaudited()) {
      findings.add(
          run.isAbsentFrom(i)
              ? Audit.Finding.NONE
              : estimator
                  .diagnosis()
                  .finding(estimator.result(run, i), run.kept(i), estimator.law().needsAudit()));
    }
    boolean remembers = !(tracker.filter() instanceof Filter.None && tracker.hold().isZero());
    Audit own = new Audit(findings, remembers);
    return new Auditing(estimator, run, new Flood<>(own, estimator.part().diameter()));
  }

  @Override
  public void send(Context context) {
    context.channel().send(flood.note(), Channel.NO_VALUES, run.size(), context.out());
  }

  @Override
  public int entriesFrom(Portion first, Rules rules) {
    return 0;
  }

  @Override
  public Auditing after(Exchange theirs) {
    return new Auditing(estimator, run, flood.after(theirs.notes(Audit.class), Audit::merge));
  }

  @Override
  public boolean isOver() {
    return flood.isOver();
  }

  @Override
  public Phase next(Context context) {
    Audit all = flood.note();
    int[] audited = run.unaudited();
    for (int k = 0; k < audited.length; k++) {
      int i = audited[k];
      Audit.Finding finding = all.steps().get(k);
      Removal next =
          run.removal(i).next(finding.evidence(), estimator.plan().tracker(), () -> normalised(i));
      if (next == null) {
        run.settle(i, finding);
      } else {
        run.reopen(i, next);
        if (all.remembers()) {
          // Under a filter or a hold, a removal changes the values of all later steps.
          run.cutTo(i + 1);
          break;
        }
      }
    }
    run.cutTo(estimator.affordableSteps(run));
    return run.unsolved() > 0
        ? Spreading.ifNeeded(estimator, run, null)
        : Gathering.after(run, context);
  }

  private double[] normalised(int step) {
    return run.isAbsentFrom(step)
        ? new double[0]
        : estimator.diagnosis().normalised(estimator.result(run, step), run.kept(step));
  }

  @Override
  public long deadline() {
    return run.tally().deadline();
  }

  @Override
  public void save(ByteWriter out) {
    run.save(out.putByte(LETTER));
    flood.write(out);
  }

  static Auditing load(ByteReader in, Estimator estimator) {
    return new Auditing(estimator, estimator.loadRun(in), Flood.read(in, Audit.class));
  }
}
