/** Drives the core's routers and hosts from Kafka Streams, and looks after their topics. */
@NullMarked
package io.lstrack.streams.internal;

import org.jspecify.annotations.NullMarked;
