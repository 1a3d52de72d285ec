package io.lstrack.schemas;

import org.apache.avro.Schema;

/**
 * An estimate under the schema of an earlier release. Avro serializers ask a record for its schema,
 * so any of them writes this one as that release did.
 */
final class ReleasedEstimate extends Estimate {
  private static final long serialVersionUID = 1L;

  private final transient Schema schema;

  /** Creates an empty record under the current schema, as {@code Externalizable} demands. */
  public ReleasedEstimate() {
    schema = getClassSchema();
  }

  /** Copies the fields that this schema has. */
  ReleasedEstimate(Estimate from, Schema schema) {
    this.schema = schema;
    for (int field = 0; field < schema.getFields().size(); field++) {
      put(field, from.get(field));
    }
  }

  @Override
  public Schema getSchema() {
    // The superclass's constructor asks before the field is set.
    return schema == null ? getClassSchema() : schema;
  }
}
