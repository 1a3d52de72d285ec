package io.lstrack.schemas;

import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * The Schema Registry is down, overloaded or refuses our credentials. This says nothing about the
 * record at hand, so wait and try it again.
 */
public final class RegistryUnavailableException extends KafkaException {
  private static final long serialVersionUID = 1L;

  /** Creates the error with a message that names the registry and the cause. */
  public RegistryUnavailableException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
