package io.lstrack.core.internal.protocol.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Model;
import io.lstrack.core.Rejection;
import io.lstrack.core.Rejection.Reason;
import io.lstrack.core.Sensor;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RouterTest {
  private static final Sensor METER = new Sensor("meter", "a", 1, 0, 10, Map.of("x", 1.0));
  private static final Sensor PRIOR = new Sensor("prior", "a", 9, Map.of("x", 1.0)).withConstant(5);

  private final List<Readings> sent = new ArrayList<>();
  private final List<Rejection> rejected = new ArrayList<>();

  @Test
  void aReadingForAConstantRowIsRejectedWithTheReason() {
    route(Map.of("meter", 1.0, "prior", 5.0), METER, PRIOR);

    assertThat(sent).map(Readings::values).containsExactly(new double[] {1});
    assertThat(rejected)
        .extracting(Rejection::reason, Rejection::sensor, Rejection::detail)
        .containsExactly(
            tuple(
                Reason.UNKNOWN_SENSOR,
                "prior",
                "it is a constant row of the model, which takes no readings"));
  }

  @Test
  void anObservationNamesEverySensorWithoutTheConstantRows() {
    route(Map.of("meter", 1.0), METER, PRIOR);

    assertThat(sent).map(Readings::lead).containsExactly(Duration.ofDays(180).toMillis());
  }

  @Test
  void theRangeAppliesBeforeTheOffset() {
    route(Map.of("meter", 1.0), METER.withOffset(5));
    route(Map.of("meter", 11.0), METER.withOffset(5));

    assertThat(sent).map(Readings::values).containsExactly(new double[] {1});
    assertThat(rejected).map(Rejection::reason).containsExactly(Reason.OUT_OF_RANGE);
  }

  private void route(Map<String, Double> values, Sensor... sensors) {
    Plan plan = Plan.of(Trackers.of(new Model(List.of("x"), List.of(sensors))).build());
    new Router(new Revisions(plan), 0, Router.Feed.OPEN)
        .route(new Source(0, 0), 0, Instant.EPOCH, values, new Recorder());
  }

  private final class Recorder implements Outbox {
    @Override
    public void send(Address to, Message message) {
      sent.add((Readings) message);
    }

    @Override
    public void publish(AgentEstimate estimate) {
      throw new AssertionError("a router publishes no estimate");
    }

    @Override
    public void reject(Source source, Rejection rejection) {
      rejected.add(rejection);
    }
  }
}
