package io.lstrack.embedded.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import io.lstrack.schemas.Observation;
import io.lstrack.schemas.ObservationDeserializer;
import io.lstrack.schemas.ObservationSerializer;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedClusterTest {
  @TempDir Path data;

  @Test
  @Tag("full")
  void plainClientsFindRecordsAndSchemasAfterARestart() throws Exception {
    Observation sent = new Observation(Instant.EPOCH, Map.of("s", 1.5));
    Map<String, Object> client = new HashMap<>();
    client.put("key.serializer", StringSerializer.class.getName());
    client.put("key.deserializer", StringDeserializer.class.getName());
    client.put("value.serializer", ObservationSerializer.class.getName());
    client.put("value.deserializer", ObservationDeserializer.class.getName());
    client.put("group.id", "test");
    client.put("auto.offset.reset", "earliest");
    int port;
    int registryPort;
    try (EmbeddedCluster cluster = EmbeddedCluster.start(data, 0, 0, Map.of())) {
      client.putAll(cluster.clientProperties());
      port = URI.create("//" + cluster.bootstrapServers()).getPort();
      registryPort = URI.create(cluster.registryUrl()).getPort();
      try (Admin admin = Admin.create(client);
          var producer = new KafkaProducer<String, Observation>(client)) {
        admin.createTopics(List.of(new NewTopic("t", 1, (short) 1))).all().get();
        producer.send(new ProducerRecord<>("t", sent)).get();
      }
      assertThatThrownBy(() -> EmbeddedCluster.start(data, 0, 0, Map.of()))
          .isInstanceOf(BadInputException.class)
          .hasMessage(data + " is in use by another broker");
    }

    try (EmbeddedCluster cluster = EmbeddedCluster.start(data, port, registryPort, Map.of());
        var consumer = new KafkaConsumer<String, Observation>(client)) {
      assertThat(client).containsAllEntriesOf(cluster.clientProperties());
      consumer.subscribe(List.of("t"));
      assertThat(consumer.poll(Duration.ofMinutes(1)).iterator().next().value()).isEqualTo(sent);
    }
  }

  @Test
  void aPortInUseIsNamedAndLeavesTheFolderFree() throws Exception {
    try (ServerSocket taken = Loopback.reserve("test", 0)) {
      int port = taken.getLocalPort();

      assertThatThrownBy(() -> EmbeddedCluster.start(data, port, 0, Map.of()))
          .isInstanceOf(BadInputException.class)
          .hasMessageStartingWith("the broker cannot listen on 127.0.0.1:" + port);
      assertThatThrownBy(() -> EmbeddedCluster.start(data, 0, port, Map.of()))
          .isInstanceOf(BadInputException.class)
          .hasMessageStartingWith("the registry cannot listen on 127.0.0.1:" + port);
    }
  }
}
