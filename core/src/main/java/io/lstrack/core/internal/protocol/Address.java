package io.lstrack.core.internal.protocol;

/**
 * A partition of a site's exchange topic.
 *
 * @param site the site's place in the tracker's list
 */
public record Address(int site, int partition) {}
