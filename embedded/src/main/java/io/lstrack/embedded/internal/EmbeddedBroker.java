package io.lstrack.embedded.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/** A KRaft node that is broker and controller in one. */
final class EmbeddedBroker implements AutoCloseable {
  private static final int NODE_ID = 1;
  private static final String CONTROLLER = "CONTROLLER";

  private final String address;
  private final KafkaRaftServer server;

  EmbeddedBroker(Path logDir, int port, Map<String, String> overrides, Time clock) {
    String controller;
    try (ServerSocket client = Loopback.reserve("broker", port);
        ServerSocket quorum = Loopback.reserve("controller", 0)) {
      address = Loopback.HOST + ":" + client.getLocalPort();
      controller = Loopback.HOST + ":" + quorum.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Properties properties = tuning();
    properties.setProperty("process.roles", "broker,controller");
    properties.setProperty("node.id", String.valueOf(NODE_ID));
    properties.setProperty("log.dir", logDir.toAbsolutePath().toString());
    properties.setProperty("listeners", "CLIENT://" + address + ",CONTROLLER://" + controller);
    properties.setProperty(
        "listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT");
    properties.setProperty("inter.broker.listener.name", "CLIENT");
    properties.setProperty("controller.listener.names", CONTROLLER);
    properties.setProperty("controller.quorum.voters", NODE_ID + "@" + controller);
    overrides.forEach(properties::setProperty);
    KafkaConfig config = KafkaConfig.fromProps(properties, false);
    if (!Files.exists(logDir.resolve("meta.properties"))) {
      format(logDir.toAbsolutePath().toString());
    }
    server = new KafkaRaftServer(config, clock);
    try {
      server.startup();
    } catch (RuntimeException e) {
      close();
      throw new KafkaException("the embedded broker did not start", e);
    }
  }

  String address() {
    return address;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }

  private static Properties tuning() {
    Properties properties = new Properties();
    // A topic made by accident would have the wrong settings.
    properties.setProperty("auto.create.topics.enable", "false");

    // There is one node: nobody to replicate to or wait for.
    properties.setProperty("offsets.topic.replication.factor", "1");
    properties.setProperty("offsets.topic.num.partitions", "1");
    properties.setProperty("transaction.state.log.replication.factor", "1");
    properties.setProperty("transaction.state.log.min.isr", "1");
    properties.setProperty("transaction.state.log.num.partitions", "1");
    properties.setProperty("group.initial.rebalance.delay.ms", "0");
    properties.setProperty("group.streams.initial.rebalance.delay.ms", "0");

    // Starting and stopping take a few heartbeats, and after a crash the old session must run out.
    properties.setProperty("broker.heartbeat.interval.ms", "100");
    properties.setProperty("broker.session.timeout.ms", "3000");

    // The heap and the cores are shared with the application.
    properties.setProperty("log.cleaner.dedupe.buffer.size", String.valueOf(8 << 20));
    properties.setProperty("num.network.threads", "2");
    properties.setProperty("num.io.threads", "2");
    properties.setProperty("background.threads", "2");
    properties.setProperty("group.coordinator.threads", "1");
    return properties;
  }

  private static void format(String logDir) {
    try {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(NODE_ID)
          .setClusterId(Uuid.randomUuid().toString())
          .setControllerListenerName(CONTROLLER)
          .setMetadataLogDirectory(logDir)
          .addDirectory(logDir)
          .run();
    } catch (Exception e) {
      throw new KafkaException("cannot prepare " + logDir + " for the broker", e);
    }
  }
}
