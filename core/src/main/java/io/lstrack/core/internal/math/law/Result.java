package io.lstrack.core.internal.math.law;

import org.jspecify.annotations.Nullable;

/**
 * What a step came to.
 *
 * @param x the estimate
 * @param disagreement the 2-norm of the summed differences from the neighbours' estimates, as far
 *     as it is known
 * @param solution null if the law only tracks the solution
 */
public record Result(double[] x, double disagreement, @Nullable Solution solution) {}
