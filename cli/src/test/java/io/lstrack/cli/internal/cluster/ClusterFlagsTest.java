package io.lstrack.cli.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.cli.internal.Outcome;
import io.lstrack.cli.internal.Parcels;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterFlagsTest {
  @TempDir Path folder;

  @Test
  void flagsWinOverTheFileTheEnvironmentAndTheYaml() throws IOException {
    Tracker tracker =
        Tracker.load(
            Parcels.write(
                folder,
                "t",
                "kafka: {properties: {a: yaml, b: yaml, c: yaml, bootstrap.servers: yaml}}"));
    ClusterFlags flags =
        new ClusterFlags(
            Map.of(
                "LSTRACK_KAFKA_B", "environment",
                "LSTRACK_KAFKA_C", "environment",
                "LSTRACK_KAFKA_DOT_LOW__DASH___END", "environment",
                "KAFKA_D", "not ours"));
    flags.commandConfig =
        Files.writeString(
            folder.resolve("client.properties"), "\uFEFFc=fïle\r\nbootstrap.servers=file");
    flags.bootstrapServer = "flag";

    assertThat(flags.properties(tracker).all())
        .isEqualTo(
            Map.of(
                "a", "yaml",
                "b", "environment",
                "c", "fïle",
                "dot.low_dash-end", "environment",
                "bootstrap.servers", "flag"));
  }

  @Test
  void aClusterCanBeNamedAnywhere() throws IOException {
    Tracker tracker = Tracker.load(Parcels.write(folder, "t"));

    assertThat(new ClusterFlags(Map.of("LSTRACK_KAFKA_ACKS", "all")).namesCluster(tracker))
        .isFalse();
    assertThat(
            new ClusterFlags(Map.of("LSTRACK_KAFKA_BOOTSTRAP_SERVERS", "b")).namesCluster(tracker))
        .isTrue();
  }

  @Test
  void theDefaultRegistryComesOnlyWithTheDefaultBroker() {
    Map<String, Object> nothing = ClusterFlags.withDefaults(ClientProperties.of(Map.of())).all();
    Map<String, Object> broker =
        ClusterFlags.withDefaults(ClientProperties.of(Map.of("bootstrap.servers", "b"))).all();

    assertThat(nothing)
        .isEqualTo(
            Map.of(
                "bootstrap.servers",
                "localhost:9092",
                "schema.registry.url",
                "http://localhost:8081"));
    assertThat(broker).isEqualTo(Map.of("bootstrap.servers", "b"));
  }

  @Test
  void anEmptyRegistryFlagStillHoldsWhenALibraryClassAddsTheYamlAgain() throws IOException {
    Tracker tracker =
        Tracker.load(
            Parcels.write(
                folder, "t", "kafka: {properties: {schema.registry.url: 'mock://yaml'}}"));
    ClusterFlags flags = new ClusterFlags(Map.of());
    flags.schemaRegistry = "";

    assertThat(
            ClientProperties.of(tracker, flags.properties(tracker).all())
                .has("schema.registry.url"))
        .isFalse();
  }

  @Test
  void aMissingFileIsBadInput() throws IOException {
    Tracker tracker = Tracker.load(Parcels.write(folder, "t"));
    ClusterFlags flags = new ClusterFlags(Map.of());
    flags.commandConfig = folder.resolve("absent");

    assertThatThrownBy(() -> flags.properties(tracker))
        .isInstanceOf(BadInputException.class)
        .hasMessage("--command-config " + flags.commandConfig + ": no such file");
  }

  @Test
  @Tag("full")
  void anUnreachableBrokerIsNamed() throws IOException {
    try (Socket refusing = new Socket()) {
      refusing.bind(new InetSocketAddress("127.0.0.1", 0));
      String broker = "127.0.0.1:" + refusing.getLocalPort();
      Path avro = Parcels.write(folder, "avro");
      Path json = Parcels.write(folder, "json", "kafka: {format: json}");

      assertThat(Outcome.of("watch", avro, "--bootstrap-server", broker).failure(2))
          .contains("--schema-registry");
      assertThat(Outcome.of("watch", json, "--bootstrap-server", broker).failure(1))
          .startsWith("lstrack: the Kafka broker at " + broker + " does not answer");
    }
  }
}
