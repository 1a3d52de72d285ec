package io.lstrack.core.internal.protocol.exchange;

import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import io.lstrack.core.internal.protocol.exchange.Message.Greeting;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Message.Probe;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.nio.BufferUnderflowException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a message: a magic byte, the format's version, the kind, then the fields in order.
 */
public final class Wire {
  /** No UTF-8 text starts with it, nor does Confluent's format. */
  private static final int MAGIC = 0xF5;

  private Wire() {}

  public static byte[] encode(Message message) {
    ByteWriter out = new ByteWriter().putByte(MAGIC).putByte(Format.CURRENT);
    if (message instanceof Portion portion) {
      write(portion, out.putByte('P'));
    } else if (message instanceof Readings readings) {
      write(readings, out.putByte('R'));
    } else if (message instanceof Message.Batch batch) {
      out.putByte('B').putList(batch.readings(), readings -> write(readings, out));
    } else if (message instanceof Tick tick) {
      out.putByte('T')
          .putInt(tick.router())
          .putInt(tick.routers())
          .putLong(tick.time())
          .putLong(tick.offset())
          .putList(tick.sources(), out::putInt);
    } else if (message instanceof EndOffsets ends) {
      out.putByte('E')
          .putLong(ends.time())
          .putLongs(ends.offsets())
          .putList(ends.sources(), out::putInt);
    } else if (message instanceof Greeting greeting) {
      out.putByte('G').putString(greeting.site()).putString(greeting.life());
      out.putStrings(greeting.settings());
    } else if (message instanceof Message.Announcement announcement) {
      announcement.view().write(out.putByte('V'));
    } else if (message instanceof Message.Pulse pulse) {
      out.putByte('U').putInt(pulse.partition()).putLong(pulse.clock());
      pulse.steps().write(out);
    } else if (message instanceof Message.Hello hello) {
      write(hello, out.putByte('H'));
    } else if (message instanceof Message.Revised revised) {
      out.putByte('N').putInt(revised.revision());
    } else if (message instanceof Message.ChangePiece it) {
      out.putByte('C').putInt(it.revision()).putLong(it.digest());
      out.putInt(it.piece()).putInt(it.pieces()).putBytes(it.bytes());
    } else if (message instanceof Message.Switch settled) {
      out.putByte('S').putInt(settled.revision()).putLong(settled.step());
    } else if (message instanceof Probe) {
      out.putByte('?');
    } else {
      throw new IllegalArgumentException("no bytes are defined for " + message.getClass());
    }
    return out.toBytes();
  }

  /**
   * The message, or null if a tracker did not write these bytes.
   *
   * @throws BadInputException if a later release did
   */
  public static @Nullable Message decode(byte @Nullable [] bytes) {
    if (bytes == null || bytes.length < 3 || Byte.toUnsignedInt(bytes[0]) != MAGIC) {
      return null;
    }
    ByteReader in = new ByteReader(bytes);
    in.getByte();
    Format.read(in, "a record between agents");
    try {
      return read(in);
    } catch (BufferUnderflowException truncated) {
      return null;
    }
  }

  private static @Nullable Message read(ByteReader in) {
    return switch (in.getByte()) {
      case 'P' -> readPortion(in);
      case 'R' -> readReadings(in);
      case 'B' -> new Message.Batch(in.getList(() -> readReadings(in)));
      case 'T' ->
          new Tick(
              in.getInt(),
              in.getInt(),
              in.getLong(),
              in.hasMore() ? in.getLong() : -1,
              readSources(in));
      case 'E' -> new EndOffsets(in.getLong(), in.getLongs(), readSources(in));
      case 'G' -> new Greeting(in.getString(), in.getString(), in.getStrings());
      case 'V' -> new Message.Announcement(View.read(in));
      case 'U' -> new Message.Pulse(in.getInt(), in.getLong(), NextSteps.read(in));
      case 'H' -> readHello(in);
      case 'N' -> new Message.Revised(in.getInt());
      case 'C' ->
          new Message.ChangePiece(
              in.getInt(), in.getLong(), in.getInt(), in.getInt(), in.getBytes());
      case 'S' -> new Message.Switch(in.getInt(), in.getLong());
      case '?' -> new Probe();
      default -> null;
    };
  }

  /** The {@link Format} of bytes that {@link #decode} has understood. */
  public static int versionOf(byte[] bytes) {
    return bytes[1];
  }

  public static void write(Portion portion, ByteWriter out) {
    out.putLong(portion.fingerprint()).putShort(portion.sender());
    out.putLong(portion.exchange()).putShort(portion.part());
    write(portion.note(), out);
    out.putDoubles(portion.values());
  }

  /** The bytes that writing them takes. */
  public static int sizeOf(Readings readings) {
    return 60 + (Integer.BYTES + Double.BYTES) * readings.sensors().length;
  }

  public static void write(Readings readings, ByteWriter out) {
    out.putInt(readings.source().router()).putLong(readings.source().offset());
    out.putLong(readings.step()).putLong(readings.time());
    out.putLong(readings.arrival()).putLong(readings.due()).putLong(readings.lead());
    out.putInts(readings.sensors()).putDoubles(readings.values());
  }

  public static void write(@Nullable Note note, ByteWriter out) {
    out.putByte(note == null ? 0 : note.kind());
    if (note != null) {
      note.write(out);
    }
  }

  private static void write(Message.Hello hello, ByteWriter out) {
    out.putLong(hello.fingerprint()).putLong(hello.view());
    out.putLong(hello.time()).putLong(hello.echo()).putLong(hello.deafMs());
    Message.Progress progress = hello.progress();
    out.putLong(progress.stalledMs()).putBoolean(progress.current());
    progress.steps().write(out);
  }

  private static Message.Hello readHello(ByteReader in) {
    return new Message.Hello(
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        new Message.Progress(in.getLong(), in.getBoolean(), NextSteps.read(in)));
  }

  /** A kind of note that no tracker writes is treated like a record that is cut short. */
  public static @Nullable Note readNote(ByteReader in) {
    return switch (in.getByte()) {
      case 0 -> null;
      case Tally.KIND -> Tally.read(in);
      case Audit.KIND -> Audit.read(in, Audit.Finding::read);
      case Audit.RELEASED_KIND -> Audit.read(in, Audit.Finding::readReleased);
      case Spread.KIND -> new Spread(in.getInt());
      case Poll.KIND -> Poll.read(in);
      default -> throw new BufferUnderflowException();
    };
  }

  public static Portion readPortion(ByteReader in) {
    return new Portion(
        in.getLong(), in.getShort(), in.getLong(), in.getShort(), readNote(in), in.getDoubles());
  }

  public static Readings readReadings(ByteReader in) {
    return new Readings(
        new Source(in.getInt(), in.getLong()),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getInts(),
        in.getDoubles());
  }

  /** The ticks and end offsets of format 1 end before these. */
  private static List<Integer> readSources(ByteReader in) {
    return in.hasMore() ? in.getList(in::getInt) : List.of();
  }
}
