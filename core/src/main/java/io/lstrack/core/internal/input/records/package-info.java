/** Finds the readings in records of any shape, once those have been parsed into plain values. */
@NullMarked
package io.lstrack.core.internal.input.records;

import org.jspecify.annotations.NullMarked;
