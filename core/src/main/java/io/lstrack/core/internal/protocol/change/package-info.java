/**
 * Changes to a running tracker: the revisions that a site has been given, and the vote on the step
 * from which each is in force.
 */
@NullMarked
package io.lstrack.core.internal.protocol.change;

import org.jspecify.annotations.NullMarked;
