package io.lstrack.core.internal.protocol.exchange;

/**
 * A record's place in a site's input.
 *
 * @param router stands for its topic and partition, as {@link Routers} says
 */
public record Source(int router, long offset) {}
