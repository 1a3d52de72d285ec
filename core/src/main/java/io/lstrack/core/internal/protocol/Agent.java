package io.lstrack.core.internal.protocol;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;
import io.lstrack.core.internal.Names;
import io.lstrack.core.internal.law.AgentLaw;
import io.lstrack.core.internal.protocol.Gate.Closing;
import io.lstrack.core.internal.protocol.Message.Portion;
import io.lstrack.core.internal.protocol.Message.Readings;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One agent, in lockstep with its neighbours. It goes through these states:
 *
 * <ol>
 *   <li><em>Gathering</em>, silent, until the gate closes. That begins an attempt at a step.
 *   <li><em>Exchanging with a tally</em>, as many times as the graph's diameter. Then all agents
 *       reach the same verdict. A failed attempt leaves no mark, and they gather again.
 *   <li><em>Exchanging</em> until the law's step is done. It publishes, and gathers again.
 * </ol>
 *
 * <p>A law with fewer exchanges than the diameter is padded with exchanges that hold no values.
 */
final class Agent {
  private static final double[] NO_VALUES = {};

  private final Plan plan;
  private final int number;
  private final int diameter;
  private final List<Address> audience;
  private final Inbox inbox;
  private final Gate gate;
  private final Estimator estimator;
  private final AgentLaw law;
  private final Mailbox mailbox;
  private final double[] differences;

  /** Null while gathering. */
  private @Nullable Tally tally;

  /** The exchanges that this attempt has completed. */
  private int turn;

  Agent(Plan plan, int number, Inbox inbox) {
    this.plan = plan;
    this.number = number;
    this.inbox = inbox;
    diameter = plan.tracker().graph().diameter();
    audience = plan.layout().audienceOf(number);
    gate = new Gate(plan, number, inbox);
    estimator = new Estimator(plan, number);
    law = estimator.law();
    mailbox = new Mailbox(plan.tracker().graph().neighbours(number), law.portionsPerExchange());
    differences = new double[law.x().length];
  }

  void receive(Readings report, Outbox out) {
    gate.admit(report, out);
  }

  void receive(Portion portion) {
    if (portion.exchange() > mailbox.exchange() + 1) {
      throw new BadInputException(
          "agent %s is far ahead of its neighbour %s, whose state must have been deleted. %s"
              .formatted(
                  Names.quote(plan.nameOf(portion.sender())),
                  Names.quote(plan.nameOf(number)),
                  Host.RESET_ALL));
    }
    mailbox.put(portion);
  }

  /** Does all that the input so far allows. */
  void run(long clock, Outbox out) {
    while (true) {
      if (tally == null) {
        Closing closing = gate.tryClose(clock, mailbox.deadline());
        if (closing == null) {
          return;
        }
        turn = 0;
        proceed(estimator.begin(gate.target(), closing, clock), out);
      } else if (mailbox.isFull(parts())) {
        proceed(completeExchange(tally), out);
      } else {
        return;
      }
    }
  }

  private void proceed(Tally merged, Outbox out) {
    tally = null;
    if (turn == diameter && !survivesVerdict(merged, out)) {
      return;
    }
    if (turn < Math.max(diameter, law.exchanges())) {
      tally = merged;
      send(out);
    } else {
      out.publish(estimator.finish(gate.target(), merged));
      gate.finish(merged, estimator.readings(), out);
    }
  }

  private boolean survivesVerdict(Tally agreed, Outbox out) {
    if (!gate.approves(agreed)) {
      estimator.abandon();
      return false;
    }
    if (!agreed.fresh()) {
      estimator.abandon();
      gate.finish(agreed, estimator.readings(), out);
      return false;
    }
    return estimator.approves(agreed);
  }

  private void send(Outbox out) {
    for (int part = 0; part < parts(); part++) {
      int j = law.firstPortion() + part;
      double[] values =
          isPadding()
              ? NO_VALUES
              : Arrays.copyOfRange(law.x(), plan.portions().start(j), plan.portions().end(j));
      Tally rider = part == 0 && turn < diameter ? tally : null;
      Portion portion = new Portion(plan.digest(), number, mailbox.exchange(), part, rider, values);
      for (Address address : audience) {
        out.send(address, portion);
      }
    }
  }

  /** Neighbours are summed in the order of their numbers, whichever portion came first. */
  private Tally completeExchange(Tally own) {
    Tally merged = own;
    for (int neighbour = 0; turn < diameter && neighbour < mailbox.neighbours(); neighbour++) {
      merged = merged.merge(Objects.requireNonNull(mailbox.get(neighbour, 0).tally()));
    }
    if (!isPadding()) {
      for (int part = 0; part < parts(); part++) {
        sumDifferences(part);
      }
      law.advance(differences);
    }
    mailbox.next();
    turn++;
    return merged;
  }

  private void sumDifferences(int part) {
    double[] x = law.x();
    int start = plan.portions().start(law.firstPortion() + part);
    Arrays.fill(differences, start, plan.portions().end(law.firstPortion() + part), 0);
    for (int neighbour = 0; neighbour < mailbox.neighbours(); neighbour++) {
      double[] theirs = mailbox.get(neighbour, part).values();
      for (int k = 0; k < theirs.length; k++) {
        differences[start + k] += x[start + k] - theirs[k];
      }
    }
  }

  private boolean isPadding() {
    return turn >= law.exchanges();
  }

  private int parts() {
    return isPadding() ? 1 : law.portionsPerExchange();
  }

  AgentStatus status(long clock) {
    List<String> awaited =
        tally == null ? List.of() : mailbox.awaited(parts()).mapToObj(plan::nameOf).toList();
    boolean idle = tally == null && !gate.isWaiting();
    return new AgentStatus(plan.nameOf(number), mailbox.exchange(), awaited, clock, idle);
  }

  /** An action that deletes what this state, and every later one, has no use for. */
  Runnable sweeper(long clock) {
    long lastStep = gate.lastStep();
    return () -> inbox.sweep(lastStep, clock);
  }

  void save(ByteWriter out) {
    gate.save(out);
    estimator.save(out);
    mailbox.save(out);
    out.putInt(turn).putBoolean(tally != null);
    if (tally != null) {
      tally.write(out);
    }
  }

  void load(ByteReader in) {
    gate.load(in);
    estimator.load(in);
    mailbox.load(in);
    turn = in.getInt();
    tally = in.getBoolean() ? Tally.read(in) : null;
  }
}
