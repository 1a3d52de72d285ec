/**
 * What the public classes hand their work to, in three parts: {@code input} reads files and
 * records, {@code math} turns readings into estimates, and {@code protocol} lets agents do that
 * together. All three use {@code support}.
 */
@NullMarked
package io.lstrack.core.internal;

import org.jspecify.annotations.NullMarked;
