package io.lstrack.schemas.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The primitives of binary Avro. Bytes that hold none throw a {@link RuntimeException}. */
final class AvroInput {
  private final ByteBuffer bytes;

  AvroInput(byte[] all, int offset) {
    bytes = ByteBuffer.wrap(all).position(offset).order(ByteOrder.LITTLE_ENDIAN);
  }

  boolean isAtEnd() {
    return !bytes.hasRemaining();
  }

  double number() {
    return bytes.getDouble();
  }

  float shortNumber() {
    return bytes.getFloat();
  }

  boolean flag() {
    byte flag = bytes.get();
    require(flag == 0 || flag == 1);
    return flag == 1;
  }

  String text() {
    int length = count();
    int start = bytes.position();
    bytes.position(start + length);
    return new String(bytes.array(), bytes.arrayOffset() + start, length, UTF_8);
  }

  byte[] binary(int length) {
    requireRemaining(length);
    byte[] content = new byte[length];
    bytes.get(content);
    return content;
  }

  /** A number of things that take at least a byte each, so a false one cannot fill the heap. */
  int count() {
    long count = whole();
    require(count >= 0);
    requireRemaining(count);
    return (int) count;
  }

  private void requireRemaining(long length) {
    if (length > bytes.remaining()) {
      throw new BufferUnderflowException();
    }
  }

  /** Seven bits per byte, lowest first, and the sign in the lowest bit. */
  long whole() {
    long bits = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes.get();
      bits |= (next & 0x7FL) << shift;
      if (next >= 0) {
        // A padded number is not plain, and neither is one with more than 64 bits.
        require(shift == 0 || (next != 0 && (shift < 63 || (shift == 63 && next == 1))));
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
  }

  static void require(boolean plain) {
    if (!plain) {
      throw new IllegalArgumentException("not plain binary Avro");
    }
  }
}
