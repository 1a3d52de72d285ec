package io.lstrack.core.internal;

import io.lstrack.core.BadInputException;

/**
 * The versions of the exchange topic's records and of the stored state, which move together.
 *
 * <p>Recovery reruns the journal, and must repeat exactly what the release that wrote it did. So a
 * host keeps the rules and the snapshots of version 1 until its journal holds a record of version
 * 2. The older release stops at such a record, so it cannot have acted on anything beyond it.
 */
public final class Format {
  /**
   * Its filters advance once per reading, it believes any first observation, its attempts cover one
   * step, and its calibrated law is the one in the package {@code format1}.
   */
  public static final int V1 = 1;

  public static final int CURRENT = 2;

  private Format() {}

  /** Reads a version, and refuses one that this release does not know. */
  public static int read(ByteReader in, String what) {
    int version = in.getByte();
    if (version < V1 || version > CURRENT) {
      throw new BadInputException(
          "%s has format version %d, but this release reads up to version %d: upgrade lstrack here"
              .formatted(what, version, CURRENT));
    }
    return version;
  }
}
