package io.lstrack.cli.internal.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lstrack.cli.internal.Child;
import io.lstrack.cli.internal.Outcome;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.testing.Ports;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import kafka.server.KafkaConfig;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** As much of the Dockerfile and the Compose file as can be tested without a Docker engine. */
@Tag("full")
class ContainersIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Path ROOT = Path.of("..");

  private static JsonNode services;
  private static List<String> dockerfile;

  /** What stands on this machine for a path or an address in the containers. */
  private final Map<String, String> local = new HashMap<>();

  @BeforeAll
  static void read() throws Exception {
    String resolved = String.join("\n", Child.run(ROOT, "docker-compose", "config").lines());
    services =
        JSON.valueToTree(new Load(LoadSettings.builder().build()).loadFromString(resolved))
            .get("services");
    dockerfile = Files.readString(ROOT.resolve("Dockerfile")).replace("\\\n", "").lines().toList();
  }

  @Test
  void theApplicationScalesAndIsNotRoot() {
    assertThat(services.get("app").has("container_name")).isFalse();
    assertThat(services.at("/app/ports").toString()).contains("127.0.0.1").doesNotContain("8080:");
    assertThat(instruction("USER")).matches("[1-9]\\d*:[1-9]\\d*");
  }

  @Test
  void kafkaAcceptsItsSettingsAndAdvertisesWhatTheOthersUse() {
    Properties properties = new Properties();
    services
        .at("/kafka/environment")
        .properties()
        .forEach(
            variable ->
                properties.setProperty(
                    variable
                        .getKey()
                        .substring("KAFKA_".length())
                        .toLowerCase(Locale.ROOT)
                        .replace('_', '.'),
                    variable.getValue().asText()));

    assertThat(KafkaConfig.fromProps(properties, false).values().keySet())
        .containsAll(properties.stringPropertyNames());
    assertThat(properties.getProperty("advertised.listeners"))
        .contains(services.at("/app/environment/LSTRACK_KAFKA_BOOTSTRAP_SERVERS").asText())
        .contains(
            services
                .at("/schema-registry/environment/SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS")
                .asText());
  }

  @Test
  void theImagesCommandsAndHealthChecksWorkNatively(@TempDir Path folder) throws Exception {
    try (EmbeddedCluster cluster = EmbeddedCluster.temporary()) {
      local.put("/opt/lstrack", Archive.unpack(folder.resolve("opt")).toString());
      local.put("/var/lib/lstrack", folder.resolve("state").toString());
      local.put("0.0.0.0", "127.0.0.1");
      local.put("8080", String.valueOf(Ports.free()));
      local.put("kafka:19092", cluster.bootstrapServers());
      local.put("http://schema-registry:8081", cluster.registryUrl());
      local.put("/8081", "/" + URI.create(cluster.registryUrl()).getPort());
      List<String> registryCheck = words(services.at("/schema-registry/healthcheck/test"));
      String appCheck = instruction("HEALTHCHECK");
      List<String> readiness = words(JSON.readTree(appCheck.substring(appCheck.indexOf('['))));

      assertThat(Child.run(folder, registryCheck.subList(1, registryCheck.size())).lines())
          .isEmpty();
      assertThat(Child.run(folder, readiness).status()).isEqualTo(1);
      try (Child app = start("app", JSON.readTree(instruction("CMD")));
          Child producer = start("producer", services.at("/producer/command"));
          Child watch =
              start(
                  "app", JSON.valueToTree(List.of("watch", "examples/quickstart/tracker.yaml")))) {
        app.await(() -> Child.run(folder, readiness).status() == 0);
        producer.await(() -> watch.out().contains(",complete,"));

        Outcome stopped = app.stop();
        assertThat(stopped.err()).doesNotContain("ERROR", "\tat ");
        assertThat(folder.resolve("state")).isNotEmptyDirectory();
      }
    }
  }

  private Child start(String service, JsonNode command) throws IOException {
    Map<String, String> variables = new HashMap<>();
    String[] image = instruction("ENV").split("=", 2);
    variables.put(image[0], JSON.readTree(image[1]).asText());
    services
        .get(service)
        .get("environment")
        .properties()
        .forEach(it -> variables.put(it.getKey(), localised(it.getValue().asText())));
    List<String> entryPoint = words(JSON.readTree(instruction("ENTRYPOINT")));
    return new Child(
        Path.of(localised(instruction("WORKDIR"))), variables, entryPoint, words(command));
  }

  private List<String> words(JsonNode array) {
    return array.valueStream().map(word -> localised(word.asText())).toList();
  }

  // In one pass, since a free port or a temporary folder may itself hold "8080".
  private String localised(String text) {
    String any = local.keySet().stream().map(Pattern::quote).collect(Collectors.joining("|"));
    return Pattern.compile(any)
        .matcher(text)
        .replaceAll(found -> Matcher.quoteReplacement(local.get(found.group())));
  }

  /** The argument of the last such instruction, which is the final stage's. */
  private static String instruction(String name) {
    return dockerfile.stream()
        .filter(line -> line.startsWith(name + " "))
        .reduce((earlier, later) -> later)
        .orElseThrow()
        .substring(name.length() + 1);
  }
}
