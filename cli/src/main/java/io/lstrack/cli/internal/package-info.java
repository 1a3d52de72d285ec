/**
 * The {@code lstrack} command: a class per subcommand, and the flags and output that they share.
 */
@NullMarked
package io.lstrack.cli.internal;

import org.jspecify.annotations.NullMarked;
