/**
 * How agents agree on steps, exchange portions and survive faults. Nothing here knows of Kafka;
 * docs/architecture.md explains the whole.
 */
@NullMarked
package io.lstrack.core.internal.protocol;

import org.jspecify.annotations.NullMarked;
