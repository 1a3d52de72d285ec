/**
 * Runs the little MATLAB that data files use: matrices, arithmetic, and assignments to their parts.
 */
@NullMarked
package io.lstrack.core.internal.input.matlab;

import org.jspecify.annotations.NullMarked;
