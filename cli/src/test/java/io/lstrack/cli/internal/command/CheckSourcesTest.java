package io.lstrack.cli.internal.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Outcome;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.testing.Live;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckSourcesTest {
  @Test
  void showsWhatThePathsFindInTheLatestRecords(@TempDir Path folder) throws Exception {
    Path tracker =
        Live.quickstart(
            folder, "t", "sources: [{topic: plant, time: /timestamp, values: /fields}]");
    try (EmbeddedCluster cluster = EmbeddedCluster.temporary();
        Admin admin = Admin.create(cluster.clientProperties());
        Producer<String, String> producer =
            new KafkaProducer<>(
                cluster.clientProperties(), new StringSerializer(), new StringSerializer())) {
      admin.createTopics(List.of(new NewTopic("plant", 2, (short) 1))).all().get();
      for (String json :
          List.of(
              "{'timestamp':1767225600,'fields':{'hall1':20.3,'lab1':'off','cpu':1}}",
              "{'schema':{'type':'struct'},'payload':{'fields':{'a/b':1},'timestamp':1}}",
              "{'fields':{'hall1':1}}")) {
        producer.send(new ProducerRecord<>("plant", 1, null, json.replace('\'', '"'))).get();
      }

      assertThat(
              Outcome.of(
                      "check",
                      tracker,
                      "--sources",
                      "--bootstrap-server",
                      cluster.bootstrapServers())
                  .lines())
          .containsExactly(
              "Source plant",
              "  partition 1, offset 0",
              "    2026-01-01T00:00:00Z  hall1 = 20.3",
              "    rejects 'lab1': 'off' is not a number",
              "    not in the model: 'cpu'",
              "  partition 1, offset 1",
              "    passed over: it has no reading for the site",
              "    its paths: /payload/fields/a~1b, /payload/timestamp",
              "  partition 1, offset 2",
              "    rejected: it has no /timestamp",
              "    its paths: /fields/hall1");
      assertThat(admin.listTopics().names().get()).containsExactly("plant");
    }
  }
}
