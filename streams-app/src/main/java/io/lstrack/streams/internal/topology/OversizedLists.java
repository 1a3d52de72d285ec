package io.lstrack.streams.internal.topology;

import io.lstrack.core.KafkaSettings.Format;
import io.lstrack.core.internal.support.Limits;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Status;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;

/**
 * Cuts the lists {@code doubted}, {@code undetermined} and {@code held} short where they would make
 * an estimate's record too large. A tracker is refused at its start unless the other fields are
 * sure to fit, but these lists do not count there, since models that ran without them must go on.
 */
public final class OversizedLists {
  private static final String WARNING =
      "the record would be too large, so this list is cut short: ";

  /** A number at full precision in JSON, with the colon before it. */
  private static final int JSON_NUMBER_BYTES = 25;

  /** The keys of a suspect in JSON, and its number. */
  private static final int SUSPECT_BYTES = 60;

  private final boolean json;
  private final Estimate record;
  private long room = Limits.RECORD_BYTES;

  /**
   * The fields of fixed size are not counted. They and the warnings added here fit between {@link
   * Limits#RECORD_BYTES} and a broker's limit.
   */
  private OversizedLists(Estimate record, Format format) {
    this.record = record;
    json = format == Format.JSON;
    long numbers = (long) record.getValues().size() + record.getStandardErrors().size();
    room -= numbers * (json ? JSON_NUMBER_BYTES : Double.BYTES);
    room -= bytes(record.getValues().keySet()) + bytes(record.getStandardErrors().keySet());
    room -= bytes(record.getMissing()) + bytes(record.getUncheckable());
    room -= bytes(record.getRemoved()) + bytes(record.getAbsentSites());
    room -= bytes(record.getWarnings());
    record.getSuspects().forEach(it -> room -= bytes(it.getSensor()) + SUSPECT_BYTES);
  }

  /** Changes the record if need be, and gives it a warning for each list that lost names. */
  static Estimate cut(Estimate record, Format format) {
    if (!record.getDoubted().isEmpty()
        || !record.getUndetermined().isEmpty()
        || !record.getHeld().isEmpty()) {
      OversizedLists lists = new OversizedLists(record, format);
      lists.fit("doubted", record.getDoubted(), record::setDoubted);
      lists.fit("undetermined", record.getUndetermined(), record::setUndetermined);
      lists.fit("held", record.getHeld(), record::setHeld);
    }
    return record;
  }

  /** Whether the record holds only the first names of the list with this field name. */
  public static boolean isCut(Estimate record, String field) {
    return record.getWarnings().contains(WARNING + field);
  }

  private void fit(String field, List<String> names, Consumer<List<String>> setter) {
    for (int kept = 0; kept < names.size(); kept++) {
      long needed = bytes(names.get(kept));
      if (needed > room) {
        setter.accept(List.copyOf(names.subList(0, kept)));
        warn(WARNING + field);
        return;
      }
      room -= needed;
    }
  }

  private void warn(String warning) {
    List<String> warnings = new ArrayList<>(record.getWarnings());
    warnings.add(warning);
    record.setWarnings(warnings);
    if (record.getStatus() == Status.complete) {
      record.setStatus(Status.partial);
    }
  }

  private long bytes(Collection<String> names) {
    long sum = 0;
    for (String name : names) {
      sum += bytes(name);
    }
    return sum;
  }

  /** JSON adds two quotes and a comma to a name. Avro adds its length, in one byte below 64. */
  private long bytes(String name) {
    long length = 0;
    for (int i = 0; i < name.length(); i++) {
      length += bytes(name.charAt(i));
    }
    return length + (json ? 3 : length < 64 ? 1 : 2);
  }

  /** In UTF-8, or as JSON may escape it. */
  private int bytes(char c) {
    if (Character.isSurrogate(c)) {
      return json ? 6 : 2;
    } else if (json && (c == '"' || c == '\\')) {
      return 2;
    }
    return c < 0x80 ? 1 : c < 0x800 ? 2 : 3;
  }
}
