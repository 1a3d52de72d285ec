/** The {@code init} command, which makes a first tracker from a grid, a matrix or some stations. */
@NullMarked
package io.lstrack.cli.internal.init;

import org.jspecify.annotations.NullMarked;
