/** The Avro and JSON codecs, and a client for the Confluent Schema Registry's REST API. */
@NullMarked
package io.lstrack.schemas.internal;

import org.jspecify.annotations.NullMarked;
