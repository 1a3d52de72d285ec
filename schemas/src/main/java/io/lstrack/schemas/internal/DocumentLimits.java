package io.lstrack.schemas.internal;

import org.apache.kafka.common.errors.SerializationException;

/**
 * Bounds the heap and the time that parsing one key or value takes. Bytes alone do not, since three
 * bytes of JSON make an empty map, and an Avro value may take no bytes at all.
 */
final class DocumentLimits {
  /** Four times what a broker takes by default, since a producer may compress. */
  static final int MAX_BYTES = 4 << 20;

  static final int MAX_DEPTH = 64;

  /** Five values for each sensor of the largest model. */
  static final int MAX_VALUES = 250_000;

  /** The time to convert a decimal grows with the square of its length. */
  static final int MAX_DECIMAL_BYTES = 512;

  private int values;
  private int depth;

  /** The record is beyond a limit, whatever its format. */
  static final class ExceededException extends SerializationException {
    private static final long serialVersionUID = 1L;

    private ExceededException(String message) {
      super(message);
    }
  }

  static void checkSize(byte[] bytes) {
    if (bytes.length > MAX_BYTES) {
      throw new ExceededException(
          "it has " + bytes.length + " bytes, and the limit is " + MAX_BYTES);
    }
  }

  /** Counts fields or items, before any room is made for them. */
  void count(long more) {
    if (more > MAX_VALUES - values) {
      throw new ExceededException("it has more than " + MAX_VALUES + " fields and items");
    }
    values += (int) more;
  }

  /** Notes the start of an object or an array. */
  void enter() {
    if (++depth > MAX_DEPTH) {
      throw new ExceededException("it is nested more than " + MAX_DEPTH + " levels deep");
    }
  }

  void leave() {
    depth--;
  }
}
