package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.function.Consumer;

/** Copies the fields that a migration leaves as they are. */
record Copier(ByteReader in, ByteWriter out) {
  /**
   * Copies a field for each letter: {@code b} a byte, {@code i} an int, {@code l} a long or a
   * double, {@code I} an array of ints, and {@code L} an array of longs or doubles.
   */
  void copy(String layout) {
    for (int i = 0; i < layout.length(); i++) {
      char field = layout.charAt(i);
      switch (field) {
        case 'b' -> out.putByte(in.getByte());
        case 'i' -> out.putInt(in.getInt());
        case 'l' -> out.putLong(in.getLong());
        case 'I' -> out.putInts(in.getInts());
        case 'L' -> out.putLongs(in.getLongs());
        default -> throw new IllegalArgumentException("no field has the letter " + field);
      }
    }
  }

  int copyInt() {
    int value = in.getInt();
    out.putInt(value);
    return value;
  }

  /** Copies a list whose items have this layout. */
  void copyList(String layout) {
    copy(layout.repeat(copyInt()));
  }

  /** What some copying would write, for fields that come later in the new layout. */
  byte[] setAside(Consumer<Copier> copying) {
    Copier aside = new Copier(in, new ByteWriter());
    copying.accept(aside);
    return aside.out.toBytes();
  }

  /** Writes what was set aside. */
  void append(byte[] fields) {
    for (byte b : fields) {
      out.putByte(b);
    }
  }
}
