package io.lstrack.cli.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.cli.internal.embedded.EmbeddedCluster;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.schemas.Estimate;
import io.lstrack.streams.internal.Clients;
import io.lstrack.streams.internal.Instance;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two sites under exactly the ACLs that docs/operations.md lists. */
class SecuredSitesTest {
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required ";

  @TempDir Path folder;

  @Test
  void twoSitesAgreeAndNeitherCanReadTheOthersTopics() throws Exception {
    Tracker tracker =
        Tracker.load(Live.EXAMPLES.resolve("sites/tracker.yaml")).toBuilder()
            .grace(Duration.ofSeconds(5))
            .build();
    Site north = tracker.site("north");
    Site south = tracker.site("south");
    List<Map<String, Double>> readings = Live.readings(tracker, 30);
    try (EmbeddedCluster cluster =
        EmbeddedCluster.start(folder.resolve("broker"), 0, 0, security())) {
      Map<String, Object> admin = login(cluster, "admin");
      grant(admin, Stream.concat(acls(north, south), acls(south, north)).toList());

      // The first must wait until the second has made its topics.
      CompletableFuture<Instance> early =
          CompletableFuture.supplyAsync(
              () -> Live.start(tracker, north, login(cluster, "north"), folder));
      try (Instance second = Live.start(tracker, south, login(cluster, "south"), folder);
          Instance first = early.get()) {
        Live.send(tracker, admin, readings);

        List<Estimate> estimates =
            new ArrayList<>(Live.estimates(tracker, List.of(north), login(cluster, "north"), 60));
        estimates.addAll(Live.estimates(tracker, List.of(south), login(cluster, "south"), 60));
        assertThat(Live.comparable(estimates)).isEqualTo(Live.simulate(tracker, readings));
        assertThat(first.activity().agents())
            .extracting(a -> a.status().agent())
            .containsExactly("office", "store");
        assertThat(second.activity().observations()).isEqualTo(30);
      }
      for (String topic :
          List.of(
              south.observationsTopic(),
              south.exchangeTopic(),
              south.rejectsTopic(),
              "building.south-agents-changelog")) {
        assertThatThrownBy(() -> read(topic, login(cluster, "north")))
            .as(topic)
            .isInstanceOf(TopicAuthorizationException.class);
      }
      assertThat(read(north.observationsTopic(), login(cluster, "north"))).isEqualTo(30);
    }
  }

  private static Stream<AclBinding> acls(Site site, Site neighbour) {
    String id = site.applicationId();
    return Stream.of(
        allow(site, ResourceType.TOPIC, id + ".", PatternType.PREFIXED, AclOperation.ALL),
        allow(site, ResourceType.TOPIC, id + "-", PatternType.PREFIXED, AclOperation.ALL),
        allow(site, ResourceType.GROUP, id, PatternType.LITERAL, AclOperation.ALL),
        allow(
            site,
            ResourceType.TOPIC,
            neighbour.exchangeTopic(),
            PatternType.LITERAL,
            AclOperation.WRITE));
  }

  private static AclBinding allow(
      Site site, ResourceType type, String name, PatternType pattern, AclOperation operation) {
    return new AclBinding(
        new ResourcePattern(type, name, pattern),
        new AccessControlEntry("User:" + site.name(), "*", operation, AclPermissionType.ALLOW));
  }

  private static void grant(Map<String, Object> client, List<AclBinding> acls) throws Exception {
    try (Admin admin = Admin.create(client)) {
      admin.createAcls(acls).all().get();
      Live.await(
          "the ACLs hold",
          () -> admin.describeAcls(AclBindingFilter.ANY).values().get().size() == acls.size());
    }
  }

  /** Counts a topic's records, which takes the right to read them. */
  private static int read(String topic, Map<String, Object> client) {
    try (var consumer = Clients.consumer(client)) {
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList());
      consumer.seekToBeginning(List.of());
      return consumer.poll(Live.PATIENCE).count();
    }
  }

  private static Map<String, String> security() {
    return Map.of(
        "listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
        "sasl.enabled.mechanisms", "PLAIN",
        "sasl.mechanism.inter.broker.protocol", "PLAIN",
        "listener.name.client.plain.sasl.jaas.config",
            LOGIN
                + "username=admin password=admin user_admin=admin user_north=north"
                + " user_south=south;",
        "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "super.users", "User:admin;User:ANONYMOUS");
  }

  private static Map<String, Object> login(EmbeddedCluster cluster, String user) {
    Map<String, Object> client = new HashMap<>(cluster.clientProperties());
    client.put("security.protocol", "SASL_PLAINTEXT");
    client.put("sasl.mechanism", "PLAIN");
    client.put("sasl.jaas.config", LOGIN + "username=" + user + " password=" + user + ";");
    return client;
  }
}
