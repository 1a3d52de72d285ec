package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Note;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Fingerprint;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.core.internal.protocol.plan.Part;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import io.lstrack.core.internal.support.Names;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An agent's exchanges with its neighbours in one view: what it sends, and what has come. */
final class Channel {
  static final double[] NO_VALUES = {};

  /** From this many steps on, a run's portions for the agent's own partition skip the broker. */
  private static final int LONG_RUN = 4;

  private final Plan plan;
  private final int agent;
  private final long fingerprint;
  private final List<Address> destinations;
  private final Consumer<Portion> nearby;
  private final PortionBuffer received;

  /** The partition that a long run's portions reach without the broker, if any. */
  private final @Nullable Address shortCut;

  /**
   * Starts before the view's first exchange.
   *
   * @param fingerprint that of the view's portions
   */
  Channel(Plan plan, int agent, Part part, long fingerprint, Consumer<Portion> nearby) {
    this.plan = plan;
    this.agent = agent;
    this.fingerprint = fingerprint;
    this.nearby = nearby;
    Layout layout = plan.layout();
    destinations = layout.destinationsOf(agent, part.neighboursOf(agent));
    received = new PortionBuffer(part.neighboursOf(agent));
    // If all agents shared one partition, skipping the broker would let one record run the whole
    // backlog before Streams could commit.
    Address own = layout.addressOf(agent);
    shortCut = part.agents().anyMatch(other -> !layout.addressOf(other).equals(own)) ? own : null;
  }

  /** The number of exchanges completed. */
  long exchange() {
    return received.exchange();
  }

  /**
   * Sends the agent's part of the present exchange, cut into portions.
   *
   * @param steps how many the attempt runs
   */
  void send(@Nullable Note note, double[] values, int steps, Outbox out) {
    int start = 0;
    int part = 0;
    do {
      int end = start + Math.min(values.length - start, plan.entriesPerRecord());
      Portion portion =
          new Portion(
              fingerprint,
              agent,
              received.exchange(),
              part,
              part++ == 0 ? note : null,
              end - start == values.length ? values : Arrays.copyOfRange(values, start, end));
      for (Address address : destinations) {
        if (steps >= LONG_RUN && address.equals(shortCut)) {
          nearby.accept(portion);
        } else {
          out.send(address, portion);
        }
      }
      start = end;
    } while (start < values.length);
  }

  void receive(Portion portion) {
    // On a link, portions can be lost. The border then makes a new view, so that is no error.
    if (received.isFarAhead(portion) && !plan.layout().isLinked()) {
      throw new BadInputException(
          "agent %s is far ahead of its neighbour %s, whose state must have been deleted. %s"
              .formatted(
                  Names.quote(plan.nameOf(portion.sender())),
                  Names.quote(plan.nameOf(agent)),
                  Fingerprint.RESET_ALL));
    }
    received.put(portion);
  }

  /** The notes of the neighbours that have begun the present exchange. */
  List<Note> notesSoFar() {
    return received.notes();
  }

  /** The earliest deadline in those notes. It is how an agent with only dead sensors joins in. */
  long heardDeadline() {
    long deadline = Time.NEVER;
    for (Note note : received.notes()) {
      deadline = note instanceof Tally theirs ? Math.min(deadline, theirs.deadline()) : deadline;
    }
    return deadline;
  }

  /**
   * Whether every neighbour has sent all of the present exchange.
   *
   * @param entries how many values a neighbour sends, given its first portion
   */
  boolean hasAll(ToIntFunction<Portion> entries) {
    return received.isFull(entries);
  }

  /** The neighbours that have not. */
  IntStream awaited(ToIntFunction<Portion> entries) {
    return received.awaited(entries);
  }

  /** Returns what the neighbours have sent, and goes on to the next exchange. */
  Exchange complete() {
    Exchange theirs = new Exchange(received.notes(), received.values());
    received.next();
    return theirs;
  }

  void save(ByteWriter out) {
    received.save(out);
  }

  void load(ByteReader in) {
    received.load(in);
  }
}
