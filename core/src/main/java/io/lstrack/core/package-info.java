/**
 * A tracker's settings, and a simulation that runs its agents in memory. Everything under {@code
 * internal} may change in any release.
 */
@NullMarked
package io.lstrack.core;

import org.jspecify.annotations.NullMarked;
