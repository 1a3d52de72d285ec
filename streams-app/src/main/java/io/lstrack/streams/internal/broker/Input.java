package io.lstrack.streams.internal.broker;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.records.RecordReader;
import io.lstrack.core.internal.protocol.exchange.Routers;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/**
 * A topic that a site takes readings from: its observations topic, or a source.
 *
 * @param id changes when the topic is deleted and made again
 * @param firstRouter that of its partition 0
 */
public record Input(String topic, String id, int firstRouter) {
  /** Takes the ids by topic, with that of the observations topic first. */
  public static List<Input> of(Map<String, String> ids) {
    List<Input> inputs = new ArrayList<>();
    ids.forEach(
        (topic, id) -> {
          List<Integer> taken = inputs.stream().map(Input::firstRouter).toList();
          inputs.add(new Input(topic, id, taken.isEmpty() ? 0 : Routers.firstOfSource(id, taken)));
        });
    return inputs;
  }

  /** A site's topics, in that order. */
  public static List<String> topics(Tracker tracker, Site site) {
    return Stream.concat(
            Stream.of(site.observationsTopic()), RecordReader.sourceTopics(tracker, site).stream())
        .toList();
  }

  /** The partition that a router reads. Its source may since have left the settings. */
  public static TopicPartition partitionOf(int router, List<Input> inputs) {
    String topic =
        inputs.stream()
            .filter(it -> it.firstRouter() == Routers.firstOf(router))
            .map(Input::topic)
            .findAny()
            .orElse("an earlier source");
    return new TopicPartition(topic, Routers.partitionOf(router));
  }

  public boolean isSource() {
    return Routers.isOnSource(firstRouter);
  }

  /** The error for when its offsets no longer mean what the agents' state takes them to. */
  public BadInputException replaced() {
    return new BadInputException(
        topic
            + " was deleted and made again, or has lost its latest records, so new readings would"
            + " pass for repeats. "
            + (isSource() ? "If it was made again, start again. If not, stop" : "Stop")
            + " all instances and run 'lstrack reset'; the next run uses all that the topic holds");
  }
}
