/** Reads what users write: settings, tables, MATLAB scripts and records. */
@NullMarked
package io.lstrack.core.internal.input;

import org.jspecify.annotations.NullMarked;
