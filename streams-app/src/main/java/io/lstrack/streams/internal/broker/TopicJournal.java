package io.lstrack.streams.internal.broker;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.protocol.storage.Journal;
import java.io.Reader;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.errors.TaskMigratedException;

/** A partition of the exchange topic on a real cluster. */
public record TopicJournal(TopicPartition partition, ClientProperties client, Offsets offsets)
    implements Journal {

  @Override
  public void read(long from, long to, Reader reader) {
    try {
      new PartitionReader(partition, client)
          .read(from, to, false, record -> reader.accept(record.offset(), record.value()));
    } catch (OffsetOutOfRangeException gone) {
      if (offsets.committed().getOrDefault(partition, 0L) > to) {
        throw new TaskMigratedException("another instance has taken over " + partition, gone);
      }
      throw new BadInputException(
          "%s has lost offset %d, or the changelog has lost its snapshot, so the agents cannot"
                  .formatted(partition, from)
              + " recover. Stop all instances and start afresh with 'lstrack reset'",
          gone);
    }
  }

  @Override
  public long committed() {
    return offsets.latest().committed().getOrDefault(partition, 0L);
  }

  @Override
  public void trim(long offset) {
    offsets.requestTrim(partition, offset);
  }

  @Override
  public long trimmed() {
    return offsets.trimmed(partition);
  }
}
