/** Names, limits, bytes and a cache, which all other internal packages use. */
@NullMarked
package io.lstrack.core.internal.support;

import org.jspecify.annotations.NullMarked;
