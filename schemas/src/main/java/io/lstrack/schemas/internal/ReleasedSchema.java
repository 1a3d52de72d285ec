package io.lstrack.schemas.internal;

import java.util.List;
import org.apache.avro.Schema;

/**
 * Derives a schema as release 0.1.0 had it, which is what users may have registered. Later fields
 * come last and the earlier ones never change, not even their {@code doc}.
 */
public final class ReleasedSchema {
  /** How many fields an estimate had. The other records have gained none. */
  public static final int ESTIMATE_FIELDS = 12;

  private ReleasedSchema() {}

  /** The record's schema without the later fields. */
  public static Schema of(Schema current) {
    if (!current.getName().equals("Estimate")) {
      return current;
    }
    List<Schema.Field> fields =
        current.getFields().subList(0, ESTIMATE_FIELDS).stream()
            .map(field -> new Schema.Field(field, field.schema()))
            .toList();
    return Schema.createRecord(
        current.getName(), current.getDoc(), current.getNamespace(), false, fields);
  }
}
