/** Sparse weighted least squares over a model's rows, with or without some of them. */
@NullMarked
package io.lstrack.core.internal.math.algebra;

import org.jspecify.annotations.NullMarked;
