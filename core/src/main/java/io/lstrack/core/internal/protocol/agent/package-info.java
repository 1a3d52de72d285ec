/**
 * One agent as a deterministic state machine. It reads no clock and knows nothing of Kafka;
 * docs/architecture.md explains its protocol.
 */
@NullMarked
package io.lstrack.core.internal.protocol.agent;

import org.jspecify.annotations.NullMarked;
