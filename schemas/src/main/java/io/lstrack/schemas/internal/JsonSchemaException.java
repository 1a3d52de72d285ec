package io.lstrack.schemas.internal;

import org.apache.kafka.common.errors.SerializationException;

/** A record's id names a JSON Schema, so the record is JSON and not Avro. */
final class JsonSchemaException extends SerializationException {
  private static final long serialVersionUID = 1L;

  JsonSchemaException(Object id) {
    super("schema id " + id + " is JSON, not AVRO");
  }
}
