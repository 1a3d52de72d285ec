/**
 * What can be said of a tracker before anything runs. The records here are the output of {@code
 * check --json}, so their components are promises.
 */
@NullMarked
package io.lstrack.cli.internal.check;

import org.jspecify.annotations.NullMarked;
