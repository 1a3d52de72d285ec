/**
 * The records on a tracker's topics, and serdes that write them as Avro in Confluent's wire format
 * or as JSON. Start at {@link io.lstrack.schemas.TrackerSerdes}.
 */
@NullMarked
package io.lstrack.schemas;

import org.jspecify.annotations.NullMarked;
