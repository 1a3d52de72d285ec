package io.lstrack.streams.internal.topology;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.input.records.RecordReader;
import io.lstrack.core.internal.input.records.RecordReadings;
import io.lstrack.core.internal.support.Names;
import io.lstrack.schemas.internal.Documents;
import io.lstrack.streams.internal.broker.Clients;
import io.lstrack.streams.internal.broker.PartitionReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/** Tries a site's sources on their latest records, and says in words what it finds. */
public final class SourceTrial {
  private static final int RECORDS = 5;
  private static final int MAX_NAMES = 5;
  private static final int MAX_PATHS = 30;

  private final Tracker tracker;
  private final Site site;
  private final ClientProperties client;
  private final Set<String> sensors;

  public SourceTrial(Tracker tracker, Site site, ClientProperties client) {
    this.tracker = tracker;
    this.site = site;
    this.client = client;
    sensors =
        tracker.model().sensors().stream()
            .filter(it -> site.agents().contains(it.agent()))
            .map(Sensor::name)
            .collect(Collectors.toSet());
  }

  /** A heading for each topic, and lines for its records. It joins no group, and writes nothing. */
  public List<String> run() {
    List<String> lines = new ArrayList<>();
    try (Documents documents = new Documents(client.all())) {
      for (String topic : RecordReader.sourceTopics(tracker, site)) {
        RecordReader reader = RecordReader.of(tracker, site, topic);
        List<ConsumerRecord<byte[], byte[]>> records = latest(topic);
        lines.add("Source " + topic + (records.isEmpty() ? " holds no record" : ""));
        for (ConsumerRecord<byte[], byte[]> record : records) {
          lines.add("  partition %d, offset %d".formatted(record.partition(), record.offset()));
          describe(record, documents, reader).forEach(line -> lines.add("    " + line));
        }
      }
    }
    return lines;
  }

  private List<ConsumerRecord<byte[], byte[]>> latest(String topic) {
    Map<TopicPartition, Long> ends;
    try (Consumer<byte[], byte[]> consumer = Clients.consumer(client)) {
      ends =
          consumer.endOffsets(
              consumer.partitionsFor(topic).stream()
                  .map(it -> new TopicPartition(topic, it.partition()))
                  .toList());
    }
    if (ends.isEmpty()) {
      throw new BadInputException(
          "topic " + topic + " does not exist: create it, or correct 'sources'");
    }
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    ends.entrySet().stream()
        .sorted(Map.Entry.<TopicPartition, Long>comparingByValue().reversed())
        .limit(RECORDS)
        .forEach(
            end ->
                new PartitionReader(end.getKey(), client)
                    .read(end.getValue() - RECORDS, end.getValue(), true, records::add));
    records.sort(Comparator.comparingLong(ConsumerRecord::timestamp));
    return records.subList(Math.max(0, records.size() - RECORDS), records.size());
  }

  private List<String> describe(
      ConsumerRecord<byte[], byte[]> record, Documents documents, RecordReader reader) {
    List<String> lines = new ArrayList<>();
    RecordReader.Parsed parsed = null;
    try {
      parsed =
          RecordCodec.parse(documents, record.topic(), RecordCodec.asProcessed(record), reader);
      RecordReadings found = reader.read(parsed, sensors::contains);
      for (RecordReadings.Observed it : found.observed()) {
        lines.add(
            it.time()
                + "  "
                + some(
                    it.values().entrySet().stream()
                        .map(reading -> reading.getKey() + " = " + reading.getValue())
                        .toList(),
                    MAX_NAMES));
      }
      found
          .rejected()
          .forEach(it -> lines.add("rejects " + Names.quote(it.sensor()) + ": " + it.detail()));
      if (!found.ignored().isEmpty()) {
        lines.add(
            "not in the model: "
                + some(found.ignored().stream().map(Names::quote).toList(), MAX_NAMES));
      }
      if (!found.observed().isEmpty()) {
        return lines;
      }
      lines.add("passed over: it has no reading for the site");
    } catch (SerializationException | BadInputException e) {
      lines.add("rejected: " + e.getMessage());
    }
    if (parsed != null && parsed.value() != null) {
      Object value =
          parsed.value() instanceof List<?> all && !all.isEmpty() ? all.get(0) : parsed.value();
      lines.add("its paths: " + some(paths("", value).toList(), MAX_PATHS));
    }
    return lines;
  }

  /** The JSON Pointers that lead to plain values, through the first item of each array. */
  private static Stream<String> paths(String path, @Nullable Object value) {
    if (value instanceof Map<?, ?> fields) {
      return fields.entrySet().stream()
          .flatMap(
              field -> {
                String name = field.getKey().toString().replace("~", "~0").replace("/", "~1");
                return paths(path + "/" + name, field.getValue());
              });
    }
    return value instanceof List<?> items && !items.isEmpty()
        ? paths(path + "/0", items.get(0))
        : Stream.of(path.isEmpty() ? "\"\"" : path.replaceAll("\\p{Cc}", " "));
  }

  private static String some(List<String> items, int most) {
    int more = items.size() - most;
    return String.join(", ", items.subList(0, Math.min(items.size(), most)))
        + (more > 0 ? " and " + more + " more" : "");
  }
}
