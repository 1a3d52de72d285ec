package io.lstrack.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.embedded.EmbeddedCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The broker wants SASL, and lets its one user at nothing but topics that begin with "own.". */
class SecuredClientTest {
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required ";
  private static final String ADMIN = LOGIN + "username=admin password=admin";

  @TempDir static Path folder;
  private static EmbeddedCluster cluster;
  private static Path readings;

  @BeforeAll
  static void start() throws Exception {
    cluster =
        EmbeddedCluster.start(
            folder.resolve("data"),
            0,
            0,
            Map.of(
                "listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms", "PLAIN",
                "sasl.mechanism.inter.broker.protocol", "PLAIN",
                "listener.name.client.plain.sasl.jaas.config",
                    ADMIN + " user_admin=admin user_me=\"open sesame\";",
                "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                "super.users", "User:admin;User:ANONYMOUS"));
    Map<String, Object> client = new HashMap<>(cluster.clientProperties());
    client.put("security.protocol", "SASL_PLAINTEXT");
    client.put("sasl.mechanism", "PLAIN");
    client.put("sasl.jaas.config", ADMIN + ";");
    AclBinding ownTopics =
        new AclBinding(
            new ResourcePattern(ResourceType.TOPIC, "own.", PatternType.PREFIXED),
            new AccessControlEntry("User:me", "*", AclOperation.ALL, AclPermissionType.ALLOW));
    try (Admin admin = Admin.create(client)) {
      admin.createAcls(List.of(ownTopics)).all().get();
      while (admin.describeAcls(ownTopics.toFilter()).values().get().isEmpty()) {
        Thread.sleep(20);
      }
    }
    readings = Files.writeString(folder.resolve("readings.csv"), "step,left\n1,1\n");
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void topicAclsAreEnoughAndNoSecretReachesTheVerboseLog() throws Exception {
    Path tracker = Parcels.write(folder, "own");
    List<Object> login = login("\"open sesame\"");

    Outcome sent = Child.run(folder, Child.LSTRACK, "send", tracker, readings, login, "--verbose");

    assertThat(sent.lines()).isEmpty();
    assertThat(sent.err())
        .contains("ProducerConfig values", "Sent 1 step.")
        .doesNotContain("sesame");
    assertThat(Outcome.of("watch", tracker, login, "--idle-exit", "0").lines()).hasSize(1);
  }

  @Test
  void otherTopicsAreRefusedByName() throws IOException {
    Path tracker = Parcels.write(folder, "other");

    assertThat(Outcome.of("send", tracker, readings, login("\"open sesame\"")).failure(1))
        .contains("other.observations", "Not authorized");
  }

  @Test
  void aWrongPasswordIsToldFromAnAbsentBroker() throws IOException {
    assertThat(Outcome.of("watch", Parcels.write(folder, "own"), login("barley")).failure(1))
        .startsWith(
            "lstrack: cannot authenticate with the Kafka broker at " + cluster.bootstrapServers());
  }

  @Test
  void aPasswordThatBreaksTheSyntaxIsNotQuotedBack() throws IOException {
    Outcome outcome =
        Outcome.of("watch", Parcels.write(folder, "own"), login("open sesame"), "--verbose");

    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).startsWith("lstrack: sasl.jaas.config").doesNotContain("sesame");
  }

  private static List<Object> login(String password) throws IOException {
    List<String> properties =
        List.of(
            "bootstrap.servers=" + cluster.bootstrapServers(),
            "schema.registry.url=" + cluster.registryUrl().replace("://", "://me:sesame-seed@"),
            "security.protocol=SASL_PLAINTEXT",
            "sasl.mechanism=PLAIN",
            "sasl.jaas.config=" + LOGIN + "username=me password=" + password + ";");
    return List.of("--command-config", Files.write(folder.resolve("me.properties"), properties));
  }
}
