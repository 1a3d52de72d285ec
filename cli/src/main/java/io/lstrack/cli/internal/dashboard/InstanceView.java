package io.lstrack.cli.internal.dashboard;

import io.lstrack.streams.internal.Activity.Sample;
import io.lstrack.streams.internal.Instance;
import java.util.List;
import java.util.Objects;

/**
 * What only an instance itself knows. Instances of different releases read it from each other, so
 * fields may be added but not changed.
 *
 * @param application the site's application id
 * @param state that of Kafka Streams
 * @param backlog the observations that wait for its routers
 */
record InstanceView(String application, String state, long backlog, List<Agent> agents) {
  static final String PATH = "/peer/v1";

  /** An agent that it hosts, and the neighbours that the agent has awaited for so long. */
  record Agent(String name, List<String> waitingFor, long waitedMs) {
    Agent {
      Objects.requireNonNull(name);
      waitingFor = List.copyOf(waitingFor);
    }
  }

  InstanceView {
    agents = List.copyOf(agents);
  }

  static InstanceView of(Instance instance) {
    long nowMs = System.currentTimeMillis();
    return new InstanceView(
        instance.site().applicationId(),
        instance.streams().state().name(),
        instance.activity().backlog(),
        instance.activity().agents().stream().map(sample -> agent(sample, nowMs)).toList());
  }

  private static Agent agent(Sample sample, long nowMs) {
    List<String> awaited = sample.status().waitingFor();
    return new Agent(
        sample.status().agent(), awaited, awaited.isEmpty() ? 0 : nowMs - sample.sinceMs());
  }
}
