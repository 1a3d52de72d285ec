/** Minimum-norm least squares over a model's weighted rows, with or without some of them. */
@NullMarked
package io.lstrack.core.internal.algebra;

import org.jspecify.annotations.NullMarked;
