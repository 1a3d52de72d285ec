package io.lstrack.schemas;

import java.util.List;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.ClassSecurityValidator;

/**
 * The base of the generated records. Avro loads only classes that are declared trusted, so the
 * first use of any record adds ours, and no others, to what the program already trusts.
 */
abstract class TrustedRecord extends SpecificRecordBase {
  private static final long serialVersionUID = 1L;

  static {
    Set<Class<?>> generated =
        Set.of(Observation.class, Estimate.class, Status.class, Suspect.class, Reject.class);
    ClassSecurityValidator.setGlobal(
        ClassSecurityValidator.composite(ClassSecurityValidator.getGlobal(), generated::contains));
  }

  /** Gives the fields from this position on their defaults, for code that does not know them. */
  final void setDefaultsFrom(int position) {
    SpecificData data = getSpecificData();
    List<Schema.Field> fields = getSchema().getFields();
    for (Schema.Field field : fields.subList(position, fields.size())) {
      put(field.pos(), data.deepCopy(field.schema(), data.getDefaultValue(field)));
    }
  }
}
