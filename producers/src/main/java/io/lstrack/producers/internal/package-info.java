/** Replays files of readings, and reads a tracker's output topics without their repeats. */
@NullMarked
package io.lstrack.producers.internal;

import org.jspecify.annotations.NullMarked;
