package io.lstrack.core.internal.protocol.host;

import java.time.Instant;
import java.util.Map;

/** An observation that reaches a site's partition at some time, in epoch milliseconds. */
record Arrival(long at, int site, int partition, Instant time, Map<String, Double> values) {}
