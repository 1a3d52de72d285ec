/**
 * What an instance serves over HTTP: health, metrics, the latest estimate and the dashboard. Topics
 * and peers are read only while somebody asks, and never on a thread of the tracker.
 */
@NullMarked
package io.lstrack.cli.internal.dashboard;

import org.jspecify.annotations.NullMarked;
