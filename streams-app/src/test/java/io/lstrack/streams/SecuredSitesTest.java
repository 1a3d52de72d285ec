package io.lstrack.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.producers.EstimateConsumer;
import io.lstrack.schemas.Estimate;
import io.lstrack.streams.internal.broker.Clients;
import io.lstrack.testing.Live;
import io.lstrack.testing.SecuredBroker;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two sites under exactly the ACLs that docs/sites.md lists. */
class SecuredSitesTest {
  @TempDir Path folder;

  @Test
  @Tag("full")
  void twoSitesAgreeAndNeitherCanReadTheOthersTopics() throws Exception {
    Tracker tracker =
        Sites.withoutLinks(Tracker.load(Live.EXAMPLES.resolve("sites/tracker.yaml")))
            .sites(Map.of("north", List.of("office", "store"), "south", List.of("hall", "lab")))
            .kafka(KafkaSettings.DEFAULTS)
            .grace(Duration.ofSeconds(5))
            .build();
    Site north = tracker.site("north");
    Site south = tracker.site("south");
    List<Map<String, Double>> readings = Live.readings(tracker, 30);

    try (SecuredBroker broker =
        new SecuredBroker(folder.resolve("broker"), Map.of("north", "north", "south", "south"))) {
      grant(broker, north, south);
      grant(broker, south, north);
      // The first must wait until the second has made its topics.
      CompletableFuture<TrackerInstance> early =
          CompletableFuture.supplyAsync(
              () -> Instances.start(tracker, north, broker.login("north"), folder));
      try (TrackerInstance second = Instances.start(tracker, south, broker.login("south"), folder);
          TrackerInstance first = early.get()) {
        Live.send(tracker, broker.login("admin"), readings);

        List<Estimate> estimates = new ArrayList<>();
        for (Site site : tracker.sites()) {
          try (var consumer =
              new EstimateConsumer(tracker, site, Live.fromStart(broker.login(site.name())))) {
            estimates.addAll(Live.read(consumer::poll, 60));
          }
        }
        assertThat(Live.comparable(estimates)).isEqualTo(Live.simulate(tracker, readings));
        assertThat(first.status().agents())
            .extracting(InstanceStatus.Agent::name)
            .containsExactly("office", "store");
        assertThat(Instances.count(second, "observations")).isEqualTo(30);
      }

      for (String topic :
          List.of(
              south.observationsTopic(),
              south.exchangeTopic(),
              south.rejectsTopic(),
              "building.south-agents-changelog")) {
        assertThatThrownBy(() -> read(topic, broker.login("north")))
            .as(topic)
            .isInstanceOf(TopicAuthorizationException.class);
      }
      assertThat(read(north.observationsTopic(), broker.login("north"))).isEqualTo(30);
    }
  }

  private static void grant(SecuredBroker broker, Site site, Site neighbour) throws Exception {
    String id = site.applicationId();
    broker.allow(site.name(), AclOperation.ALL, ResourceType.TOPIC, id + ".*");
    broker.allow(site.name(), AclOperation.ALL, ResourceType.TOPIC, id + "-*");
    broker.allow(site.name(), AclOperation.ALL, ResourceType.GROUP, id);
    broker.allow(site.name(), AclOperation.WRITE, ResourceType.TOPIC, neighbour.exchangeTopic());
  }

  /** Counts a topic's records, which takes the right to read them. */
  private static int read(String topic, Map<String, Object> client) {
    try (var consumer = Clients.consumer(ClientProperties.of(client))) {
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList());
      consumer.seekToBeginning(List.of());
      return consumer.poll(Live.TIMEOUT).count();
    }
  }
}
