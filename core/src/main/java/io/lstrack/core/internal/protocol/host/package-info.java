/** Feeds a partition's messages to the agents that live there, and recovers them after a fault. */
@NullMarked
package io.lstrack.core.internal.protocol.host;

import org.jspecify.annotations.NullMarked;
