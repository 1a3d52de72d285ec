package io.lstrack.streams.internal.topology;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.SourceTopic;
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
import java.util.HashSet;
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

  /** How far back each partition is searched, if the latest records give no reading. */
  private static final int SEARCHED_RECORDS = 1_000;

  private static final int MAX_NAMES = 5;
  private static final int MAX_PATHS = 30;
  private static final int MAX_PATH_LENGTH = 200;

  private final Tracker tracker;
  private final Site site;
  private final ClientProperties client;
  private final Set<String> sensors;

  /**
   * What a trial found.
   *
   * @param lines a heading for each topic, and lines for its records
   * @param failures a sentence for each entry of {@code sources} that gave no reading
   */
  public record Result(List<String> lines, List<String> failures) {}

  /** A record in words. The record itself is not kept, since it may be large. */
  private record Shown(long timestamp, List<String> lines, Set<SourceTopic> givingReadings) {}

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

  /** It joins no group, and writes nothing. */
  public Result run() {
    List<String> lines = new ArrayList<>();
    List<String> failures = new ArrayList<>();
    try (Documents documents = new Documents(client.all())) {
      for (String topic : RecordReader.sourceTopics(tracker, site)) {
        List<SourceTopic> silent = new ArrayList<>(entriesOf(topic));
        List<Shown> records = tryTopic(topic, documents, silent);
        lines.add("Source " + topic + (records.isEmpty() ? " holds no record" : ""));
        records.forEach(record -> lines.addAll(record.lines));
        for (SourceTopic entry : silent) {
          failures.add(
              "source %s gives no reading at %s"
                  .formatted(topic, entry.value().isEmpty() ? "\"\"" : entry.value()));
        }
      }
    }
    return new Result(lines, failures);
  }

  /**
   * Shows the latest records. On a shared topic they may all be for others, so an entry that finds
   * nothing in them is tried on earlier ones too.
   *
   * @param silent the topic's entries, from which those that give a reading are removed
   */
  private List<Shown> tryTopic(String topic, Documents documents, List<SourceTopic> silent) {
    List<Map.Entry<TopicPartition, Long>> ends = endOffsets(topic);
    List<Shown> latest = new ArrayList<>();
    for (Map.Entry<TopicPartition, Long> end : ends.subList(0, Math.min(ends.size(), RECORDS))) {
      readLast(RECORDS, end, record -> latest.add(show(record, documents)));
    }
    latest.sort(Comparator.comparingLong(Shown::timestamp));
    List<Shown> shown =
        new ArrayList<>(latest.subList(Math.max(0, latest.size() - RECORDS), latest.size()));
    shown.forEach(record -> silent.removeAll(record.givingReadings));
    for (int i = 0; i < ends.size() && !silent.isEmpty(); i++) {
      readLast(
          SEARCHED_RECORDS,
          ends.get(i),
          record -> {
            Shown earlier = show(record, documents);
            if (silent.removeAll(earlier.givingReadings)) {
              shown.add(earlier);
            }
          });
    }
    shown.sort(Comparator.comparingLong(Shown::timestamp));
    return shown;
  }

  /** The ends of the partitions that have had records, with the longest first. */
  private List<Map.Entry<TopicPartition, Long>> endOffsets(String topic) {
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
    return ends.entrySet().stream()
        .filter(end -> end.getValue() > 0)
        .sorted(Map.Entry.<TopicPartition, Long>comparingByValue().reversed())
        .toList();
  }

  private void readLast(
      int records,
      Map.Entry<TopicPartition, Long> end,
      java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> reader) {
    new PartitionReader(end.getKey(), client)
        .read(end.getValue() - records, end.getValue(), true, reader);
  }

  private List<SourceTopic> entriesOf(String topic) {
    return tracker.sources().stream()
        .filter(it -> it.topic().equals(topic) && it.site().equals(site.name()))
        .toList();
  }

  private Shown show(ConsumerRecord<byte[], byte[]> record, Documents documents) {
    RecordReader reader = RecordReader.of(tracker, site, record.topic());
    List<String> lines = new ArrayList<>();
    Set<SourceTopic> givingReadings = new HashSet<>();
    RecordReader.Parsed parsed = null;
    boolean showPaths = true;
    try {
      parsed =
          RecordCodec.parse(documents, record.topic(), RecordCodec.asProcessed(record), reader);
      RecordReadings found = reader.read(parsed, sensors::contains);
      lines.addAll(describe(found));
      showPaths = found.observed().isEmpty();
      for (SourceTopic entry : entriesOf(record.topic())) {
        if (givesReading(entry, parsed)) {
          givingReadings.add(entry);
        }
      }
    } catch (SerializationException | BadInputException e) {
      lines.add("rejected: " + e.getMessage());
    }
    if (showPaths && parsed != null && parsed.value() != null) {
      Object value =
          parsed.value() instanceof List<?> all && !all.isEmpty() ? all.get(0) : parsed.value();
      lines.add("its paths: " + some(paths("", value).toList(), MAX_PATHS));
    }
    lines.replaceAll(line -> "    " + line);
    lines.add(0, "  partition %d, offset %d".formatted(record.partition(), record.offset()));
    return new Shown(record.timestamp(), lines, givingReadings);
  }

  /** A null is no reading, so this also finds a list of good qualities that never matches. */
  private boolean givesReading(SourceTopic entry, RecordReader.Parsed record) {
    try {
      return RecordReader.of(tracker.timeline(), entry)
          .read(record, sensors::contains)
          .observed()
          .stream()
          .flatMap(step -> step.values().values().stream())
          .anyMatch(value -> value != null && Double.isFinite(value));
    } catch (BadInputException shownAsAFault) {
      return false;
    }
  }

  private static List<String> describe(RecordReadings found) {
    List<String> lines = new ArrayList<>();
    for (RecordReadings.Observed it : found.observed()) {
      List<String> readings =
          it.values().entrySet().stream()
              .map(reading -> reading.getKey() + " = " + reading.getValue())
              .toList();
      lines.add(it.time() + "  " + some(readings, MAX_NAMES));
    }
    found
        .rejected()
        .forEach(it -> lines.add("rejects " + Names.quote(it.sensor()) + ": " + it.detail()));
    if (found.fault() != null) {
      lines.add("rejects " + found.fault());
    }
    if (found.ignoredCount() > 0) {
      List<String> names = found.ignored().stream().map(Names::quote).toList();
      lines.add("not in the model: " + andMore(names, found.ignoredCount()));
    }
    if (found.observed().isEmpty()) {
      lines.add("passed over: it has no reading for the site");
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
                return paths(shortened(path + "/" + name), field.getValue());
              });
    }
    return value instanceof List<?> items && !items.isEmpty()
        ? paths(path + "/0", items.get(0))
        : Stream.of(path.isEmpty() ? "\"\"" : path.replaceAll("\\p{Cc}", " "));
  }

  /** Many fields under one long name would otherwise each get a copy of it. */
  private static String shortened(String path) {
    return path.length() > MAX_PATH_LENGTH ? path.substring(0, MAX_PATH_LENGTH) + "..." : path;
  }

  private static String some(List<String> items, int most) {
    return andMore(items.subList(0, Math.min(items.size(), most)), items.size());
  }

  private static String andMore(List<String> first, int total) {
    int more = total - first.size();
    return String.join(", ", first) + (more > 0 ? " and " + more + " more" : "");
  }
}
