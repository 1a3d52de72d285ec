/**
 * The way from readings to an estimate and its diagnosis. Nothing here knows of time, messages or
 * storage.
 */
@NullMarked
package io.lstrack.core.internal.math;

import org.jspecify.annotations.NullMarked;
