/** What outlives a process: a partition's key-value store, its snapshots, and the journal. */
@NullMarked
package io.lstrack.core.internal.protocol.storage;

import org.jspecify.annotations.NullMarked;
