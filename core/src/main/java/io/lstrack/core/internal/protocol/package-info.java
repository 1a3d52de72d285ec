/**
 * The agents as deterministic state machines. A router turns observations into messages, and a host
 * feeds one partition's messages to its agents. Neither reads a clock or knows of Kafka.
 * docs/architecture.md explains the protocol.
 */
@NullMarked
package io.lstrack.core.internal.protocol;

import org.jspecify.annotations.NullMarked;
