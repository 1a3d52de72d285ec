/** The messages on an exchange topic, and their bytes. */
@NullMarked
package io.lstrack.core.internal.protocol.exchange;

import org.jspecify.annotations.NullMarked;
