/** Event time: which step runs next, on which readings, and which readings are late. */
@NullMarked
package io.lstrack.core.internal.protocol.time;

import org.jspecify.annotations.NullMarked;
