package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.internal.math.residuals.Search;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Audit;
import io.lstrack.core.internal.protocol.exchange.Note;
import io.lstrack.core.internal.protocol.exchange.Poll;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites one agent's part of a snapshot. Formats 1 and 2 did not name the phase, so it is worked
 * out from the fields that were set.
 */
final class AgentMigration {
  private final Revisions revisions;
  private final int agent;
  private final int diameter;
  private final Copier io;
  private final ByteReader in;
  private final ByteWriter out;

  // What has been read so far, and is needed for the phase.
  private int lastRun = 1;
  private long target;
  private boolean callsRoll;
  private boolean past;
  private boolean mustSolveAgain;
  private List<double[]> readings = List.of();
  private List<Review> reviews = List.of(new Review(Search.START, null));
  private @Nullable Note audit;

  /** What a step has removed, and what the audit found that let it stand. */
  private record Review(Search search, Audit.@Nullable Finding finding) {}

  AgentMigration(Revisions revisions, int agent, int diameter, Copier io) {
    this.revisions = revisions;
    this.agent = agent;
    this.diameter = diameter;
    this.io = io;
    in = io.in();
    out = io.out();
  }

  /** An agent in mid-attempt may still have followed format 1 on a host of format 2. */
  void migrate(int hostFormat) {
    int format = hostFormat == 1 ? 1 : in.getByte();
    migrateSchedule(hostFormat);
    migrateScheduler(format);
    int peak = in.getInt();
    int revision = readRun(format);
    Plan plan = revisions.plan(revision);
    byte[] beforeAttempt = in.getBytes();
    ReleasedLaw law = ReleasedLaw.read(in, format, plan, agent);
    byte[] filters = io.setAside(aside -> migrateFilters(format, aside));
    boolean trades = plan.laws().tradesFactors();
    byte[] factors = io.setAside(aside -> copyIf(trades, () -> aside.copyList("iIL")));
    byte[] waves = io.setAside(aside -> copyIf(trades, () -> copyWaves(aside)));
    byte[] portions = io.setAside(AgentMigration::migratePortions);
    int exchanges = in.getInt();
    Note tally = Wire.readNote(in);

    boolean spreads = trades && new ByteReader(waves).getInt() > 0;
    boolean solved = audit != null || mustSolveAgain;
    out.putByte(format).putInt(revision).putInt(peak).putInt(lastRun);
    io.append(
        tally == null || solved
            ? law.law()
            : ReleasedLaw.read(new ByteReader(beforeAttempt), format, plan, agent).law());
    Stream.of(factors, filters, portions).forEach(io::append);

    if (tally == null) {
      out.putByte(callsRoll ? 'J' : 'G');
    } else if (callsRoll || tally instanceof Poll) {
      Wire.write(Poll.of(tally), out.putByte('P'));
      out.putInt(diameter - exchanges).putBoolean(callsRoll);
    } else if (exchanges < diameter) {
      writeRun('T', tally, law);
      writeSolve(plan, law, exchanges);
      out.putInt(diameter - exchanges);
    } else if (spreads) {
      writeRun('F', tally, law);
      out.putOptional(mustSolveAgain ? null : law, begun -> writeSolve(plan, begun, exchanges));
      io.append(waves);
    } else if (audit != null) {
      writeRun('A', tally, law);
      Wire.write(audit, out);
      out.putInt(law.exchanges() + diameter - exchanges);
    } else {
      writeRun('S', tally, law);
      writeSolve(plan, law, exchanges);
    }
  }

  private void migrateSchedule(int hostFormat) {
    if (hostFormat == 1) {
      out.putLongs(new long[0]).putInt(0).putBoolean(false).putInt(0).putInt(0);
    } else {
      lastRun = in.getInt();
      audit = Wire.readNote(in);
      io.copy("Libii");
    }
  }

  private void migrateScheduler(int format) {
    io.copy("l");
    long lastArrival = in.getLong();
    target = in.getLong();
    out.putLong(lastArrival).putLong(target);
    io.copy("l");
    if (format == 1) {
      // No sensor is unheard of, and no past step is kept.
      out.putInts(new int[0]).putLong(lastArrival);
      out.putLong(Time.BEFORE_ALL).putLong(Time.NEVER).putInt(0);
    } else {
      io.copy("I");
      callsRoll = in.getBoolean();
      io.copy("lll");
      io.copyList("L");
    }
  }

  /** Reads the last attempt's steps, and returns their revision. */
  private int readRun(int format) {
    if (format == 1) {
      readings = List.of(in.getDoubles());
      return 0;
    }
    readings = in.getList(in::getDoubles);
    past = in.getBoolean();
    int revision = in.getInt();
    mustSolveAgain = in.getBoolean();
    reviews =
        in.getList(
            () ->
                new Review(
                    Format2Removal.read(in, agent),
                    in.getOptional(() -> Audit.Finding.readReleased(in))));
    return revision;
  }

  private void migrateFilters(int format, Copier aside) {
    int revision = format == 1 ? 0 : in.getInt();
    int rows = revisions.plan(revision).rows().sensorsOf(agent).size();
    double[][] memories = new double[rows][];
    long[] lastSteps = new long[rows];
    double[] lastReadings = new double[rows];
    for (int r = 0; r < rows; r++) {
      memories[r] = in.getDoubles();
      lastSteps[r] = in.getLong();
      // Format 1 stored no readings. It held the filter's output, so that is held on.
      lastReadings[r] = memories[r].length == 0 ? 0 : memories[r][memories[r].length - 1];
    }
    lastReadings = format == 1 ? lastReadings : in.getDoubles();
    ByteWriter to = aside.out().putInt(revision);
    for (int r = 0; r < rows; r++) {
      to.putBoolean(memories[r].length > 0);
      if (memories[r].length > 0) {
        to.putDouble(lastReadings[r]).putLong(lastSteps[r]).putDoubles(memories[r]);
      }
      // No reading that was left out is held.
      to.putBoolean(false).putLong(format == 1 ? 0 : in.getLong());
    }
  }

  private static void copyWaves(Copier aside) {
    aside.copyList("iI");
    aside.copyList("L");
    aside.copy("LLii");
  }

  private static void migratePortions(Copier aside) {
    aside.copy("l");
    for (int left = aside.copyInt(); left > 0; left--) {
      Wire.write(Wire.readPortion(aside.in()), aside.out());
    }
  }

  private static void copyIf(boolean present, Runnable copying) {
    if (present) {
      copying.run();
    }
  }

  private void writeRun(char phase, Note tally, ReleasedLaw law) {
    out.putByte(phase).putLong(target).putBoolean(past).putList(readings, out::putDoubles);
    Wire.write(tally, out);
    for (int step = 0; step < readings.size(); step++) {
      Review review = reviews.get(step);
      boolean solved = audit != null || review.finding != null;
      review.search.write(out);
      out.putOptional(solved ? law.sums().get(step) : null, sum -> sum.write(out));
      out.putOptional(review.finding, finding -> finding.write(out));
      // No gradient is needed, and there is none.
      out.putBoolean(false).putBoolean(false);
    }
  }

  private void writeSolve(Plan plan, ReleasedLaw law, int exchanges) {
    io.append(law.solve());
    if (plan.laws().classic() != null) {
      out.putInt(Math.min(exchanges, plan.laws().exchangesPerStep()));
    }
  }
}
