/** The command that runs the experiments, and what they all print with. */
@NullMarked
package io.lstrack.benchmarks;

import org.jspecify.annotations.NullMarked;
