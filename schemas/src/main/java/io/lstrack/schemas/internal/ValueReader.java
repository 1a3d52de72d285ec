package io.lstrack.schemas.internal;

import org.apache.kafka.common.header.Headers;

/**
 * Reads the values of a topic into one of the generated classes, and throws as the serdes do.
 *
 * @param <T> the generated class
 */
public interface ValueReader<T> extends AutoCloseable {
  T read(String topic, Headers headers, byte[] bytes);

  @Override
  void close();
}
