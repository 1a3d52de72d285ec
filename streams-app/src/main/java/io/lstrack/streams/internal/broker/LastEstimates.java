package io.lstrack.streams.internal.broker;

import io.lstrack.core.Site;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.TrackerSerdes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serde;

/** Reads a site's estimates topic to find the last step that the site has run. */
public final class LastEstimates {
  private LastEstimates() {}

  /**
   * The latest step among the last estimates of each partition. Estimates with another {@code life}
   * were written before a reset, and do not count.
   */
  public static OptionalLong step(Site site, String life, ClientProperties client) {
    String topic = site.estimatesTopic();
    Map<TopicPartition, Long> ends;
    try (Consumer<byte[], byte[]> consumer = Clients.consumer(client)) {
      ends =
          consumer.endOffsets(
              consumer.partitionsFor(topic).stream()
                  .map(it -> new TopicPartition(topic, it.partition()))
                  .toList());
    }
    List<Estimate> last = new ArrayList<>();
    try (Serde<Estimate> serde = TrackerSerdes.estimates(client.all())) {
      ends.forEach(
          (partition, end) ->
              new PartitionReader(partition, client)
                  .read(
                      end - 1,
                      end,
                      true,
                      record ->
                          last.add(
                              serde
                                  .deserializer()
                                  .deserialize(topic, record.headers(), record.value()))));
    }
    return last.stream().filter(it -> it.getLife().equals(life)).mapToLong(Estimate::getStep).max();
  }
}
