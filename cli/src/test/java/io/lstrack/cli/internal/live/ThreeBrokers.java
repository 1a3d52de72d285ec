package io.lstrack.cli.internal.live;

import io.lstrack.cli.internal.Child;
import io.lstrack.testing.Live;
import io.lstrack.testing.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.Uuid;

/**
 * Three Kafka processes on loopback, each broker and controller, with replication 3, TLS and SCRAM.
 * They are numbered from 0.
 */
final class ThreeBrokers implements AutoCloseable {
  private static final String LOGIN =
      "org.apache.kafka.common.security.scram.ScramLoginModule required username=\"me\""
          + " password=\"open-sesame\";";
  private static final List<Object> JAVA =
      List.of(
          Child.JAVA,
          "-XX:TieredStopAtLevel=1",
          "-XX:+UseSerialGC",
          "-Xmx512m",
          "-cp",
          System.getProperty("java.class.path"));

  private final Path folder;
  private final int[] ports = new int[3];
  private final int[] controllerPorts = new int[3];
  private final Child[] nodes = new Child[3];

  ThreeBrokers(Path folder) throws Exception {
    this.folder = folder;
    for (int node = 0; node < 3; node++) {
      ports[node] = Ports.free();
      controllerPorts[node] = Ports.free();
    }
    Child.run(
            folder,
            Child.JAVA.resolveSibling("keytool"),
            "-genkeypair",
            "-keyalg",
            "EC",
            "-dname",
            "CN=broker",
            "-ext",
            "san=ip:127.0.0.1",
            "-keystore",
            "broker.p12",
            "-storepass",
            "changeit")
        .lines();
    String clusterId = Uuid.randomUuid().toString();
    for (int node = 0; node < 3; node++) {
      Path file = Files.writeString(folder.resolve(node + ".properties"), settings(node));
      Child.run(
              folder,
              JAVA,
              "kafka.tools.StorageTool",
              "format",
              "--cluster-id=" + clusterId,
              "--config",
              file,
              "--add-scram",
              "SCRAM-SHA-512=[name=me,password=open-sesame]")
          .lines();
    }
    for (int node = 0; node < 3; node++) {
      start(node);
    }
  }

  Map<String, Object> client() {
    return Map.of(
        "bootstrap.servers",
        Arrays.stream(ports).mapToObj(port -> "127.0.0.1:" + port).collect(Collectors.joining(",")),
        "security.protocol",
        "SASL_SSL",
        "sasl.mechanism",
        "SCRAM-SHA-512",
        "sasl.jaas.config",
        LOGIN,
        "ssl.truststore.location",
        folder.resolve("broker.p12").toString(),
        "ssl.truststore.password",
        "changeit");
  }

  void start(int node) throws IOException {
    nodes[node] = new Child(folder, Map.of(), JAVA, "kafka.Kafka", node + ".properties");
  }

  Child node(int node) {
    return nodes[node];
  }

  /** Waits until all three are up, and every partition has all its replicas in sync. */
  void awaitInSync() throws Exception {
    try (Admin admin = Admin.create(Live.with(client(), "request.timeout.ms", 5_000))) {
      Live.await(
          "the cluster is whole",
          () -> {
            try {
              Set<String> topics =
                  admin.listTopics(new ListTopicsOptions().listInternal(true)).names().get();
              return admin.describeCluster().nodes().get().size() == 3
                  && admin.describeTopics(topics).allTopicNames().get().values().stream()
                      .flatMap(topic -> topic.partitions().stream())
                      .allMatch(it -> it.isr().size() == it.replicas().size());
            } catch (ExecutionException starting) {
              return false;
            }
          });
    }
  }

  @Override
  public void close() throws IOException {
    for (Child node : nodes) {
      node.close();
    }
  }

  private String settings(int node) {
    String voters =
        IntStream.range(0, 3)
            .mapToObj(it -> it + "@127.0.0.1:" + controllerPorts[it])
            .collect(Collectors.joining(","));
    return """
    process.roles=broker,controller
    node.id=%1$d
    log.dirs=data-%1$d
    listeners=SASL_SSL://127.0.0.1:%2$d,CONTROLLER://127.0.0.1:%3$d
    listener.security.protocol.map=SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT
    controller.listener.names=CONTROLLER
    controller.quorum.voters=%4$s
    inter.broker.listener.name=SASL_SSL
    sasl.enabled.mechanisms=SCRAM-SHA-512
    sasl.mechanism.inter.broker.protocol=SCRAM-SHA-512
    listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config=%5$s
    ssl.keystore.location=broker.p12
    ssl.keystore.password=changeit
    ssl.truststore.location=broker.p12
    ssl.truststore.password=changeit
    default.replication.factor=3
    min.insync.replicas=2
    offsets.topic.num.partitions=1
    group.initial.rebalance.delay.ms=0
    auto.create.topics.enable=false
    log.cleaner.dedupe.buffer.size=8388608
    """
        .formatted(node, ports[node], controllerPorts[node], voters, LOGIN);
  }
}
