/**
 * Turns the bytes of any file into cells ({@code TextFile}, {@code Table}), and cells into numbers,
 * times and names.
 */
@NullMarked
package io.lstrack.core.internal.input.text;

import org.jspecify.annotations.NullMarked;
