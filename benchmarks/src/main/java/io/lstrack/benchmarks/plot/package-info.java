/** Draws the figures of the documentation. */
@NullMarked
package io.lstrack.benchmarks.plot;

import org.jspecify.annotations.NullMarked;
