package io.lstrack.schemas;

import io.lstrack.schemas.internal.ReleasedSchema;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.avro.Schema;

/**
 * An estimate under the released schema. Avro serializers ask a record for its schema, so any of
 * them writes this one as release 0.1.0 did.
 */
final class ReleasedEstimate extends Estimate {
  private static final long serialVersionUID = 1L;
  private static final Schema SCHEMA = ReleasedSchema.of(getClassSchema());
  private static final Estimate DEFAULTS = new Estimate();

  /** Creates an empty record, for {@link #copy} to fill. */
  public ReleasedEstimate() {}

  /** Copies the released fields. */
  static <E extends Estimate> E copy(Estimate from, E to) {
    for (int field = 0; field < ReleasedSchema.ESTIMATE_FIELDS; field++) {
      to.put(field, from.get(field));
    }
    return to;
  }

  /** Whether the released schema would lose any of this estimate. */
  static boolean usesLaterFields(Estimate estimate) {
    int fields = getClassSchema().getFields().size();
    return IntStream.range(ReleasedSchema.ESTIMATE_FIELDS, fields)
        .anyMatch(field -> !Objects.equals(estimate.get(field), DEFAULTS.get(field)));
  }

  @Override
  public Schema getSchema() {
    return SCHEMA;
  }
}
