package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.protocol.change.RevisionSchedule;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.time.StepScheduler;

/**
 * What a phase works with: the parts of the agent that outlast it, and the host's present state.
 *
 * @param rules the host's. An attempt that is under way keeps those that it began with.
 */
record Context(
    int agent,
    StepScheduler scheduler,
    RevisionSchedule schedule,
    Estimator estimator,
    Channel channel,
    long clock,
    Rules rules,
    Outbox out) {}
