/**
 * All that is kept for the state of earlier releases, and for nothing else. A host meets it at two
 * points: {@link SnapshotMigration} rewrites a snapshot, and {@link ReleasedRules} gives the rules
 * by which the journal after it is rerun.
 *
 * <p>That rerun cannot use today's rules. The journal holds the portions that the neighbours sent
 * then, and those fit only an agent that decides as it did then. Some decisions depend on rounding,
 * so even the solver of format 1 is here. Nothing in this package may change what it computes.
 */
@NullMarked
package io.lstrack.core.internal.protocol.legacy;

import org.jspecify.annotations.NullMarked;
