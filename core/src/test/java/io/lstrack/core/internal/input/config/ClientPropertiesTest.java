package io.lstrack.core.internal.input.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Tracker;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ClientPropertiesTest {
  @Test
  void aPrefixedKeyWinsForItsKindOfClientAndReachesNoOther() {
    ClientProperties client =
        ClientProperties.of(Map.of("k", "plain", "consumer.k", "reads", "producer.k", "writes"));

    assertThat(client.forConsumer()).isEqualTo(Map.of("k", "reads"));
    assertThat(client.forProducer()).isEqualTo(Map.of("k", "writes"));
    assertThat(client.forAdmin()).isEqualTo(Map.of("k", "plain"));
  }

  @Test
  void whatACallerGivesWinsOverTheTrackersInEitherSpelling() {
    Tracker tracker = tracker(Map.of("a", "file", "producer.b", "file", "producer.c", "file"));

    assertThat(
            ClientProperties.of(tracker, Map.of("producer.a", "given", "b", "given")).forProducer())
        .isEqualTo(Map.of("a", "given", "b", "given", "c", "file"));
  }

  @Test
  void anEmptyRegistryIsNotUndoneByTheTracker() {
    Tracker tracker = tracker(Map.of("schema.registry.url", "mock://file"));

    assertThat(ClientProperties.of(tracker, Map.of()).has("schema.registry.url")).isTrue();
    assertThat(
            ClientProperties.of(tracker, Map.of("schema.registry.url", ""))
                .has("schema.registry.url"))
        .isFalse();
  }

  private static Tracker tracker(Map<String, String> properties) {
    return Trackers.of(Trackers.model(1, 1, new double[] {1}))
        .kafka(new KafkaSettings(1, 1, Duration.ofDays(1), KafkaSettings.Format.JSON, properties))
        .build();
  }
}
