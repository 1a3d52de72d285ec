/** Checks observations, and sends each reading to the partition of its agent. */
@NullMarked
package io.lstrack.core.internal.protocol.routing;

import org.jspecify.annotations.NullMarked;
