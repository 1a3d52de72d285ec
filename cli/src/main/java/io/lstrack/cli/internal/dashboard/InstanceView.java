package io.lstrack.cli.internal.dashboard;

import io.lstrack.cli.internal.process.Secrets;
import io.lstrack.streams.InstanceStatus;
import io.lstrack.streams.TrackerInstance;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What only an instance itself knows. Instances of different releases read it from each other, so
 * fields may be added but not changed.
 *
 * @param application the site's application id
 * @param state that of Kafka Streams
 * @param backlog the observations that wait for its routers
 * @param lost the observations that were deleted before it had read them
 * @param stalls null from a release that names none
 * @param links the same
 */
record InstanceView(
    String application,
    String state,
    long backlog,
    List<Agent> agents,
    long lost,
    @Nullable List<Stall> stalls,
    @Nullable List<Link> links) {
  static final String PATH = "/peer/v1";

  /** An agent that it hosts, and the neighbours that the agent has awaited for so long. */
  record Agent(String name, List<String> waitingFor, long waitedMs) {
    Agent {
      Objects.requireNonNull(name);
      waitingFor = List.copyOf(waitingFor);
    }
  }

  record Stall(String cause, String description, long ms) {}

  /** An {@link InstanceStatus.Link}. */
  record Link(
      String site,
      String state,
      String problem,
      @Nullable Long delayMs,
      @Nullable Long skewMs,
      long sentBytes,
      long receivedBytes) {
    static Link of(InstanceStatus.Link link) {
      return new Link(
          link.site(),
          link.state(),
          Secrets.hide(link.problem()),
          link.delay() == null ? null : link.delay().toMillis(),
          link.skew() == null ? null : link.skew().toMillis(),
          link.sentBytes(),
          link.receivedBytes());
    }
  }

  InstanceView {
    agents = List.copyOf(agents);
  }

  static InstanceView of(TrackerInstance instance) {
    InstanceStatus status = instance.status();
    return new InstanceView(
        instance.site().applicationId(),
        instance.streams().state().name(),
        status.backlog(),
        status.agents().stream()
            .map(it -> new Agent(it.name(), it.waitingFor(), it.waited().toMillis()))
            .toList(),
        status.lost(),
        status.stalls().stream()
            .map(
                it ->
                    new Stall(it.cause(), Secrets.hide(it.description()), it.duration().toMillis()))
            .toList(),
        status.links().stream().map(Link::of).toList());
  }
}
