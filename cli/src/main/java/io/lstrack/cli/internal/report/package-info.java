/** Holds a run against a direct solve, and draws it on one page. */
@NullMarked
package io.lstrack.cli.internal.report;

import org.jspecify.annotations.NullMarked;
