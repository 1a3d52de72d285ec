package io.lstrack.core.internal.protocol.storage;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.plan.Fingerprint;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;

/** A store's first entry: the format version and the settings that it was written with. */
public final class StoreHeader {

  /** Starts the key of each setting that is a topic's id. */
  public static final String TOPIC_ID = "id of the ";

  private StoreHeader() {}

  /** Writes the header into an empty store, and refuses a store whose header differs. */
  public static void check(Store store, Fingerprint fingerprint) {
    byte[] header = store.get(Keys.HEADER.of(0));
    if (header != null) {
      ByteReader in = new ByteReader(header);
      Format.read(in, "the stored state");
      String differences = fingerprint.differences(new Fingerprint(in.getStrings()), "stored");
      if (differences.contains(TOPIC_ID)) {
        throw new BadInputException(
            "the stored state belongs to a topic that has since been deleted and made again: %s. Stop all instances and run 'lstrack reset'; the next run uses all observations that Kafka holds"
                .formatted(differences));
      }
      if (!differences.isEmpty()) {
        throw new BadInputException(
            "the stored state was made with other settings: %s. Put them back (sensors, the filter and hold can then be changed with 'lstrack apply'), or stop all"
                    .formatted(differences)
                + " instances and delete the state with 'lstrack reset'");
      }
    }
    // Written every time, since a crash can leave it on the local disk but not in the changelog.
    ByteWriter out = new ByteWriter().putByte(Format.CURRENT).putStrings(fingerprint.settings());
    store.put(Keys.HEADER.of(0), out.toBytes());
  }
}
