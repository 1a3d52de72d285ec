/**
 * The experiments and claims of Shenyu Liu, "Scalable Distributed Least Squares Algorithm for
 * Linear Algebraic Equations via Periodic Scheduling", with the rivals that it compares.
 */
@NullMarked
package io.lstrack.benchmarks.paper;

import org.jspecify.annotations.NullMarked;
