/**
 * Clients of a running tracker: readings go in, estimates come out. Also sensors to try it with.
 */
@NullMarked
package io.lstrack.producers;

import org.jspecify.annotations.NullMarked;
