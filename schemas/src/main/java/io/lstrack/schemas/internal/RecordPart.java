package io.lstrack.schemas.internal;

import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** A record's key and its value each have their own subject, and their own header for an id. */
enum RecordPart {
  KEY("__key_schema_id", "-key"),
  VALUE("__value_schema_id", "-value");

  private final String header;
  private final String suffix;

  RecordPart(String header, String suffix) {
    this.header = header;
    this.suffix = suffix;
  }

  String subject(String topic) {
    return topic + suffix;
  }

  /** The schema's id, in the same form as a prefix, or null if no header holds it. */
  byte @Nullable [] idIn(Headers headers) {
    Header id = headers.lastHeader(header);
    return id == null ? null : id.value();
  }
}
