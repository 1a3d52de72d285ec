package io.lstrack.cli.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Child;
import io.lstrack.cli.internal.Outcome;
import io.lstrack.cli.internal.Parcels;
import io.lstrack.testing.SecuredBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The broker wants SASL, and lets its one user at nothing but topics that begin with "own.". */
@Tag("full")
class SecuredClientTest {
  @TempDir static Path folder;
  private static SecuredBroker broker;
  private static Path readings;

  @BeforeAll
  static void start() throws Exception {
    broker = new SecuredBroker(folder.resolve("data"), Map.of("me", "open sesame"));
    broker.allow("me", AclOperation.ALL, ResourceType.TOPIC, "own.*");
    readings = Files.writeString(folder.resolve("readings.csv"), "step,left\n1,1\n");
  }

  @AfterAll
  static void stop() {
    broker.close();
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
  void aLoginUnderEachClientsPrefixServesEveryCommand() throws IOException {
    Path tracker = Parcels.write(folder, "own.prefixed");
    List<String> lines =
        new ArrayList<>(List.of("schema.registry.url=" + broker.cluster().registryUrl()));
    broker
        .login("me")
        .forEach(
            (key, value) ->
                Stream.of("admin.", "producer.", "consumer.")
                    .forEach(prefix -> lines.add(prefix + key + "=" + value)));
    List<Object> login =
        List.of("--command-config", Files.write(folder.resolve("prefixed.properties"), lines));

    assertThat(Outcome.of("send", tracker, readings, login).err()).isEqualTo("Sent 1 step.\n");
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
            "lstrack: cannot authenticate with the Kafka broker at "
                + broker.cluster().bootstrapServers());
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
            "bootstrap.servers=" + broker.cluster().bootstrapServers(),
            "schema.registry.url="
                + broker.cluster().registryUrl().replace("://", "://me:sesame-seed@"),
            "security.protocol=SASL_PLAINTEXT",
            "sasl.mechanism=PLAIN",
            "sasl.jaas.config=" + SecuredBroker.LOGIN + "username=me password=" + password + ";");
    return List.of("--command-config", Files.write(folder.resolve("me.properties"), properties));
  }
}
