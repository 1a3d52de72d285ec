package io.lstrack.schemas.internal;

import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.apache.avro.Schema;

/**
 * Gives schemas their ids. A refusal is a {@code SerializationException}, and no answer a {@code
 * RegistryUnavailableException}.
 */
sealed interface Registry permits MockRegistry, RestRegistry {

  /** The registry that {@code schema.registry.url} names, if any. Nothing is contacted yet. */
  static Optional<Registry> of(Settings settings) {
    List<String> urls = settings.urls();
    if (urls.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        urls.get(0).startsWith("mock://")
            ? MockRegistry.at(urls.get(0))
            : new RestRegistry(settings));
  }

  /** Adds the schema to the subject, unless it is there, and returns its id. */
  int register(String subject, Schema schema);

  /** The id of a schema that the subject already holds. */
  int lookUp(String subject, Schema schema);

  /** The id of the subject's latest version. */
  int latest(String subject);

  /** The schema with an id, in the context of a subject. */
  Schema schema(int id, String subject);

  Schema schema(UUID guid);
}
