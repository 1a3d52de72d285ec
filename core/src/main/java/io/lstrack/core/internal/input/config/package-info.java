/** Reads {@code tracker.yaml} and the model file, and merges client properties. */
@NullMarked
package io.lstrack.core.internal.input.config;

import org.jspecify.annotations.NullMarked;
