/**
 * The calibrated law as format 1 ran it, for upgrades alone. A journal of that format can be rerun
 * only with the same decisions, and those depend on this solver's rounding. So nothing here may
 * change, and nothing else may use it. It is loaded only if such a journal is met.
 */
@NullMarked
package io.lstrack.core.internal.format1;

import org.jspecify.annotations.NullMarked;
