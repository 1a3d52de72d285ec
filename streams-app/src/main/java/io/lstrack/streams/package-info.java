/**
 * A tracker as a Kafka Streams topology, to run, to embed or to test. Everything under {@code
 * internal} may change in any release.
 */
@NullMarked
package io.lstrack.streams;

import org.jspecify.annotations.NullMarked;
