/**
 * Reads the files that users write: a tracker's settings, its model and recorded readings. Bytes
 * become text in {@code TextFile} and text becomes cells in {@code Table}, for every kind of file.
 */
@NullMarked
package io.lstrack.core.internal.files;

import org.jspecify.annotations.NullMarked;
