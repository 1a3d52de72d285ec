package io.lstrack.schemas;

import io.lstrack.schemas.internal.ReleasedSchema;
import org.apache.avro.Schema;

/**
 * An estimate under the released schema. Avro serializers ask a record for its schema, so any of
 * them writes this one as release 0.1.0 did.
 */
final class ReleasedEstimate extends Estimate {
  private static final long serialVersionUID = 1L;
  private static final Schema SCHEMA = ReleasedSchema.of(getClassSchema());

  /** Creates an empty record, for {@link #copy} to fill. */
  public ReleasedEstimate() {}

  /** Copies the released fields. */
  static <E extends Estimate> E copy(Estimate from, E to) {
    for (int field = 0; field < ReleasedSchema.ESTIMATE_FIELDS; field++) {
      to.put(field, from.get(field));
    }
    return to;
  }

  @Override
  public Schema getSchema() {
    return SCHEMA;
  }
}
