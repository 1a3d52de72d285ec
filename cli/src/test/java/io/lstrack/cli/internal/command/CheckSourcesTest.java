package io.lstrack.cli.internal.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Outcome;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.testing.Live;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("full")
class CheckSourcesTest {
  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();

  @AutoClose private final Admin admin = Admin.create(CLUSTER.clientProperties());
  @TempDir Path folder;

  @Test
  void showsWhatThePathsFindInTheLatestRecords() throws Exception {
    fill(
        "plant",
        List.of(
            "{'timestamp':1767225600,'fields':{'hall1':20.3,'lab1':'off','cpu':1}}",
            "{'schema':{'type':'struct'},'payload':{'tags':{'a/b':1},'timestamp':1}}",
            "{'fields':{'hall1':1}}"));
    Set<String> topics = admin.listTopics().names().get();

    assertThat(check("{topic: plant, time: /timestamp, values: /fields}").lines())
        .containsExactly(
            "Source plant",
            "  partition 1, offset 0",
            "    2026-01-01T00:00:00Z  hall1 = 20.3",
            "    rejects 'lab1': 'off' is not a number",
            "    not in the model: 'cpu'",
            "  partition 1, offset 1",
            "    passed over: it has no reading for the site",
            "    its paths: /payload/tags/a~1b, /payload/timestamp",
            "  partition 1, offset 2",
            "    rejected: it has no /timestamp",
            "    its paths: /fields/hall1");
    assertThat(admin.listTopics().names().get()).isEqualTo(topics);
  }

  @Test
  void anEntryFailsOnlyIfEarlierRecordsGiveNoReadingEither() throws Exception {
    List<String> records = new ArrayList<>(List.of("{'t':1767225600,'v':{'hall1':20.3},'q':1}"));
    records.addAll(Collections.nCopies(20, "{'t':1767225600,'v':{'cpu':1}}"));
    fill("shared", records);
    fill("empty", List.of());
    String good = "{topic: shared, time: /t, values: /v}";

    assertThat(check(good).lines()).contains("    2026-01-01T00:00:00Z  hall1 = 20.3");
    assertThat(check(good + ", {topic: shared, time: /t, values: /typo}").failure(1))
        .isEqualTo("lstrack: source shared gives no reading at /typo");
    assertThat(check("{topic: shared, time: /t, values: /v, quality: /q, good: 2}").failure(1))
        .isEqualTo("lstrack: source shared gives no reading at /v");
    assertThat(check("{topic: empty, time: /t, values: /v}").failure(1))
        .isEqualTo("lstrack: source empty gives no reading at /v");
  }

  private Outcome check(String entries) throws Exception {
    Path tracker = Live.quickstart(folder, "t", "sources: [" + entries + "]");
    return Outcome.of(
        "check", tracker, "--sources", "--bootstrap-server", CLUSTER.bootstrapServers());
  }

  private void fill(String topic, List<String> records) throws Exception {
    admin.createTopics(List.of(new NewTopic(topic, 2, (short) 1))).all().get();
    try (Producer<String, String> producer =
        new KafkaProducer<>(
            CLUSTER.clientProperties(), new StringSerializer(), new StringSerializer())) {
      for (String json : records) {
        producer.send(new ProducerRecord<>(topic, 1, null, json.replace('\'', '"'))).get();
      }
    }
  }
}
