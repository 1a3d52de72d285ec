/** One agent's arithmetic under each law, and the gains. Nothing here knows of time or messages. */
@NullMarked
package io.lstrack.core.internal.math.law;

import org.jspecify.annotations.NullMarked;
