package io.lstrack.core.internal.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ByteWriter} wrote. Too few bytes give a {@link BufferUnderflowException}. */
public final class ByteReader {
  private final ByteBuffer buffer;

  public ByteReader(byte[] bytes) {
    buffer = ByteBuffer.wrap(bytes);
  }

  public int getByte() {
    return Byte.toUnsignedInt(buffer.get());
  }

  public boolean getBoolean() {
    return buffer.get() != 0;
  }

  public int getShort() {
    return Short.toUnsignedInt(buffer.getShort());
  }

  public int getInt() {
    return buffer.getInt();
  }

  public long getLong() {
    return buffer.getLong();
  }

  public double getDouble() {
    return buffer.getDouble();
  }

  public int[] getInts() {
    int[] values = new int[length(Integer.BYTES)];
    for (int i = 0; i < values.length; i++) {
      values[i] = buffer.getInt();
    }
    return values;
  }

  public long[] getLongs() {
    long[] values = new long[length(Long.BYTES)];
    Arrays.setAll(values, i -> buffer.getLong());
    return values;
  }

  public double[] getDoubles() {
    double[] values = new double[length(Double.BYTES)];
    buffer.asDoubleBuffer().get(values);
    buffer.position(buffer.position() + values.length * Double.BYTES);
    return values;
  }

  /** Reads an array whose length is known. */
  public void getDoublesInto(double[] into) {
    System.arraycopy(getDoubles(), 0, into, 0, into.length);
  }

  public byte[] getBytes() {
    byte[] values = new byte[length(1)];
    buffer.get(values);
    return values;
  }

  public String getString() {
    return new String(getBytes(), UTF_8);
  }

  public Map<String, String> getStrings() {
    Map<String, String> entries = new LinkedHashMap<>();
    for (int left = getInt(); left > 0; left--) {
      entries.put(getString(), getString());
    }
    return entries;
  }

  public <T> List<T> getList(Supplier<T> reader) {
    List<T> items = new ArrayList<>();
    for (int left = length(1); left > 0; left--) {
      items.add(reader.get());
    }
    return items;
  }

  public <T> @Nullable T getOptional(Supplier<T> reader) {
    return getBoolean() ? reader.get() : null;
  }

  public boolean hasMore() {
    return buffer.hasRemaining();
  }

  private int length(int bytesEach) {
    int length = buffer.getInt();
    if (length < 0 || length > buffer.remaining() / bytesEach) {
      throw new BufferUnderflowException();
    }
    return length;
  }
}
