package io.lstrack.core.internal.protocol;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.support.ByteReader;

/** The versions of the exchange topic's records and of the stored state, which move together. */
public final class Format {
  public static final int FIRST = 1;
  public static final int CURRENT = 3;

  private Format() {}

  /** Reads a version, and refuses one that this release does not know. */
  public static int read(ByteReader in, String what) {
    int version = in.getByte();
    if (version < FIRST || version > CURRENT) {
      throw new BadInputException(
          "%s has format version %d, but this release reads up to version %d: upgrade lstrack here"
              .formatted(what, version, CURRENT));
    }
    return version;
  }
}
