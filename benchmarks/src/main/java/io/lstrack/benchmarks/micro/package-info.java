/** Timings of the laws alone, in memory, with JMH. */
@NullMarked
package io.lstrack.benchmarks.micro;

import org.jspecify.annotations.NullMarked;
