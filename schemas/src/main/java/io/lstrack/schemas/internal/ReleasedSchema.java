package io.lstrack.schemas.internal;

import java.util.List;
import org.apache.avro.Schema;

/**
 * Derives the schemas that earlier releases had, which is what users may have registered. Later
 * fields come last and the earlier ones never change, not even their {@code doc}.
 */
public final class ReleasedSchema {
  /** How many fields an estimate had in the first release. The other records have gained none. */
  public static final int FIRST_ESTIMATE_FIELDS = 12;

  private static final List<Integer> ESTIMATE_FIELDS = List.of(19, FIRST_ESTIMATE_FIELDS);

  private ReleasedSchema() {}

  /** The record's earlier schemas, the newest first. There are none if it has never changed. */
  public static List<Schema> allOf(Schema current) {
    return current.getName().equals("Estimate")
        ? ESTIMATE_FIELDS.stream().map(fields -> firstFields(current, fields)).toList()
        : List.of();
  }

  /** The record's schema with only so many fields. */
  static Schema firstFields(Schema current, int count) {
    List<Schema.Field> fields =
        current.getFields().subList(0, count).stream()
            .map(field -> new Schema.Field(field, field.schema()))
            .toList();
    return Schema.createRecord(
        current.getName(), current.getDoc(), current.getNamespace(), false, fields);
  }
}
