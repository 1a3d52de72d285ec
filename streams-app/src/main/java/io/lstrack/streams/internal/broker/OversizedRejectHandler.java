package io.lstrack.streams.internal.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.core.Site;
import io.lstrack.core.internal.support.Names;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.DefaultProductionExceptionHandler;
import org.apache.kafka.streams.errors.ErrorHandlerContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Kafka's default handling, except that a reject which its topic refuses as too large is only
 * logged. Rejects are cut to fit, so this takes a limit that was lowered while running, or that
 * could not be read. Failing would fail again on the same input after every restart.
 */
public final class OversizedRejectHandler extends DefaultProductionExceptionHandler {
  private static final Logger LOG = LoggerFactory.getLogger(OversizedRejectHandler.class);

  private String rejectsTopic = "";

  @Override
  public void configure(Map<String, ?> config) {
    super.configure(config);
    rejectsTopic = rejectsTopicOf(config);
  }

  /** The rejects topic of the site that runs under these Kafka Streams properties. */
  static String rejectsTopicOf(Map<String, ?> config) {
    return new Site(String.valueOf(config.get(StreamsConfig.APPLICATION_ID_CONFIG)), "", List.of())
        .rejectsTopic();
  }

  @Override
  public Response handleError(
      ErrorHandlerContext context, ProducerRecord<byte[], byte[]> record, Exception error) {
    if (error instanceof RecordTooLargeException
        && record != null
        && record.topic().equals(rejectsTopic)) {
      LOG.error(
          "The reject of {} is too large for {}, so only this line tells of it",
          Names.quote(new String(record.key(), UTF_8)),
          rejectsTopic);
      return Response.resume();
    }
    return super.handleError(context, record, error);
  }
}
