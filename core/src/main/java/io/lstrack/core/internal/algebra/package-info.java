/** Sparse weighted least squares over a model's rows, with or without some of them. */
@NullMarked
package io.lstrack.core.internal.algebra;

import org.jspecify.annotations.NullMarked;
