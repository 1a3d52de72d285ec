/**
 * What a step's residuals say: their sizes, the chi-squared test, and which readings to leave out.
 */
@NullMarked
package io.lstrack.core.internal.math.residuals;

import org.jspecify.annotations.NullMarked;
