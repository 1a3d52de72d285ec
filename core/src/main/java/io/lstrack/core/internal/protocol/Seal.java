package io.lstrack.core.internal.protocol;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;

/** Ties a store to the format and the settings that it was written with. */
public final class Seal {
  /** Covers the keys, the entries and the snapshots, and whatever is derived from the settings. */
  private static final int VERSION = 1;

  private Seal() {}

  /** Seals an empty store, and refuses one that was sealed otherwise. */
  public static void check(Store store, Fingerprint fingerprint) {
    byte[] sealed = store.get(Keys.SEAL.of(0));
    if (sealed != null) {
      ByteReader in = new ByteReader(sealed);
      Wire.requireVersion("the stored state", in.getByte(), VERSION);
      String differences =
          fingerprint.differences(new Fingerprint(Wire.readSettings(in)), "stored");
      if (!differences.isEmpty()) {
        throw new BadInputException(
            "the stored state was made with other settings: %s. Put them back, or stop all"
                    .formatted(differences)
                + " instances and delete the state with 'lstrack reset'");
      }
    }
    // Written every time, since a crash can leave it on the local disk but not in the changelog.
    ByteWriter out = new ByteWriter().putByte(VERSION);
    Wire.write(fingerprint.settings(), out);
    store.put(Keys.SEAL.of(0), out.toBytes());
  }
}
