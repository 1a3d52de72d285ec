/** Names, limits and errors that the other internal packages share. */
@NullMarked
package io.lstrack.core.internal;

import org.jspecify.annotations.NullMarked;
