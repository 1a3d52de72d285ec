/** Joins a site to its neighbours' link topics, and judges which of them are there. */
@NullMarked
package io.lstrack.core.internal.protocol.link;

import org.jspecify.annotations.NullMarked;
