/**
 * What follows from a tracker's settings: the agents' rows, laws and partitions, and the
 * fingerprint.
 */
@NullMarked
package io.lstrack.core.internal.protocol.plan;

import org.jspecify.annotations.NullMarked;
