/** Speed, latency and traffic on a real broker, beside what a user would pick instead. */
@NullMarked
package io.lstrack.benchmarks.kafka;

import org.jspecify.annotations.NullMarked;
