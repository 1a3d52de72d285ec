package io.lstrack.cli.internal.cluster;

import static io.lstrack.core.internal.input.config.ClientProperties.BROKERS;
import static io.lstrack.core.internal.input.config.ClientProperties.REGISTRY;

import io.lstrack.cli.internal.process.Secrets;
import io.lstrack.core.BadInputException;
import io.lstrack.core.KafkaSettings;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.schemas.internal.Settings;
import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that talks to Kafka, and the client properties that they lead to. */
public final class ClusterFlags {
  public static final int DEFAULT_BROKER_PORT = 9092;
  public static final int DEFAULT_REGISTRY_PORT = 8081;
  private static final String VARIABLE_PREFIX = "LSTRACK_KAFKA_";

  private final Map<String, String> environment;
  private @Nullable Properties loaded;

  @Option(
      names = "--bootstrap-server",
      paramLabel = "HOST:PORT",
      description = "Kafka brokers, separated by commas.")
  @Nullable String bootstrapServer;

  @Option(
      names = "--schema-registry",
      paramLabel = "URL",
      description = "Schema Registry URLs, separated by commas; empty for none.")
  @Nullable String schemaRegistry;

  @Option(
      names = "--command-config",
      paramLabel = "FILE",
      description = "A properties file for the Kafka and registry clients (SASL, TLS and so on).")
  @Nullable Path commandConfig;

  /** Starts from this process's environment. */
  public ClusterFlags() {
    this(System.getenv());
  }

  ClusterFlags(Map<String, String> environment) {
    this.environment = environment;
  }

  /**
   * What the user has set. Flags win over {@code --command-config}, that over the environment, and
   * that over the tracker's {@code kafka.properties}.
   */
  public ClientProperties properties(Tracker tracker) {
    ClientProperties merged =
        ClientProperties.of(tracker, Map.of())
            .with(fromEnvironment())
            .with(fromFile())
            .with(fromFlags());
    ClientProperties resolved = merged.with(Settings.resolved(merged.all()));
    Secrets.remember(resolved.all());
    tracker.clusters().values().forEach(Secrets::remember);
    return resolved;
  }

  /** Whether the user has named a broker or a registry anywhere. */
  public boolean namesCluster(Tracker tracker) {
    return namesCluster(properties(tracker));
  }

  /**
   * The properties of a cluster that has just answered. With nothing named, that is the one that
   * {@code lstrack broker} starts.
   *
   * @throws org.apache.kafka.common.KafkaException if it does not answer or refuses us
   */
  public ClientProperties connect(Tracker tracker) {
    boolean named = namesCluster(tracker);
    ClientProperties properties = withDefaults(properties(tracker));
    boolean needsRegistry = tracker.kafka().format() == KafkaSettings.Format.AVRO;
    if (needsRegistry && !properties.has(REGISTRY)) {
      throw new BadInputException(
          "Avro needs a Schema Registry: give --schema-registry, or set kafka.format to json");
    }
    ClusterProbe probe = new ClusterProbe(properties);
    probe.requireBroker(
        named ? "" : "; start one with 'lstrack broker', or give --bootstrap-server");
    if (needsRegistry) {
      probe.requireRegistry();
    } else if (!named && !probe.registryAnswers()) {
      // Name no registry. Otherwise a stray record that looks like Avro would make the command wait
      // for a default registry that the user never asked for.
      return properties.with(Map.of(REGISTRY, ""));
    }
    return properties;
  }

  /** A sandbox on the cluster that the user has named, or else on an embedded one. */
  public Sandbox sandbox(Tracker tracker) {
    return namesCluster(tracker)
        ? Sandbox.on(connect(tracker).all())
        : Sandbox.embedded(properties(tracker));
  }

  /**
   * Adds the default addresses. If the user names a broker, there is no default registry, because
   * that broker's records could then be decoded with another cluster's schema ids.
   */
  static ClientProperties withDefaults(ClientProperties given) {
    Map<String, String> defaults = new HashMap<>();
    if (!namesCluster(given)) {
      defaults.put(REGISTRY, "http://localhost:" + DEFAULT_REGISTRY_PORT);
    }
    if (!given.all().containsKey(BROKERS)) {
      defaults.put(BROKERS, "localhost:" + DEFAULT_BROKER_PORT);
    }
    return given.with(defaults);
  }

  private static boolean namesCluster(ClientProperties properties) {
    return properties.all().containsKey(BROKERS) || properties.has(REGISTRY);
  }

  private Map<String, String> fromEnvironment() {
    Map<String, String> found = new HashMap<>();
    environment.forEach(
        (variable, value) -> {
          if (variable.startsWith(VARIABLE_PREFIX)) {
            found.put(keyOf(variable), value);
          }
        });
    return found;
  }

  private Map<String, Object> fromFile() {
    return commandConfig == null ? Map.of() : Utils.propsToMap(load(commandConfig));
  }

  private Map<String, String> fromFlags() {
    Map<String, String> found = new HashMap<>();
    if (bootstrapServer != null) {
      found.put(BROKERS, bootstrapServer);
    }
    if (schemaRegistry != null) {
      found.put(REGISTRY, schemaRegistry);
    }
    return found;
  }

  // The convention of Kafka's container images.
  private static String keyOf(String variable) {
    return variable
        .substring(VARIABLE_PREFIX.length())
        .toLowerCase(Locale.ROOT)
        .replace('_', '.')
        .replace("...", "-")
        .replace("..", "_");
  }

  // Read only once, since the file may be a pipe from a secret store.
  private Properties load(Path file) {
    if (loaded == null) {
      Properties properties = new Properties();
      try {
        properties.load(new StringReader(text(Files.readAllBytes(file))));
      } catch (IOException | IllegalArgumentException e) {
        String cause =
            e instanceof NoSuchFileException ? "no such file" : "cannot be read (" + e + ")";
        throw new BadInputException("--command-config " + file + ": " + cause, e);
      }
      loaded = properties;
    }
    return loaded;
  }

  // Editors save UTF-8, and Kafka's own tools read ISO 8859-1.
  private static String text(byte[] bytes) {
    try {
      String text = StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (CharacterCodingException e) {
      return new String(bytes, StandardCharsets.ISO_8859_1);
    }
  }
}
