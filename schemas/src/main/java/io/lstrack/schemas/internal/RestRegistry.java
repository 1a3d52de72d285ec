package io.lstrack.schemas.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;

/** The calls of Confluent's REST API that serdes need. */
final class RestRegistry implements Registry {
  private final RegistryConnection connection;
  private final String query;

  RestRegistry(Settings settings) {
    connection = new RegistryConnection(settings);
    query = settings.flag("normalize.schemas", false) ? "?normalize=true" : "";
  }

  @Override
  public int register(String subject, Schema schema) {
    return post(path(subject) + "/versions", schema, "register the schema under " + subject);
  }

  @Override
  public int lookUp(String subject, Schema schema) {
    return post(
        path(subject),
        schema,
        "find %s.avsc under %s (auto.register.schemas is false)"
            .formatted(schema.getName(), subject));
  }

  @Override
  public int latest(String subject) {
    String purpose = "find the latest version of " + subject;
    return connection
        .call(path(subject) + "/versions/latest", null, "id", purpose)
        .get("id")
        .asInt();
  }

  @Override
  public Schema schema(int id, String subject) {
    return fetch("/schemas/ids/" + id + "?subject=" + encoded(subject), id);
  }

  @Override
  public Schema schema(UUID guid) {
    return fetch("/schemas/guids/" + guid, guid);
  }

  private Schema fetch(String path, Object id) {
    JsonNode answer = connection.call(path, null, "schema", "find schema id " + id);
    String kind = answer.path("schemaType").asText("AVRO");
    if (!kind.equals("AVRO")) {
      throw new SerializationException("schema id " + id + " is " + kind + ", not AVRO");
    }
    try {
      Schema.Parser parser = new Schema.Parser(NameValidator.NO_VALIDATION);
      return parse(answer, parser.setValidateDefaults(false), new HashSet<>());
    } catch (AvroRuntimeException e) {
      throw new SerializationException("schema id " + id + " is not valid: " + Causes.of(e), e);
    }
  }

  private Schema parse(JsonNode entry, Schema.Parser parser, Set<String> known) {
    for (JsonNode reference : entry.path("references")) {
      String subject = reference.path("subject").asText();
      // A schema that is in use may refer to a version that has since been deleted softly.
      String version =
          path(subject) + "/versions/" + reference.path("version").asInt() + "?deleted=true";
      if (known.add(version)) {
        parse(connection.call(version, null, "schema", "find " + subject), parser, known);
      }
    }
    return parser.parse(entry.get("schema").asText());
  }

  private int post(String path, Schema schema, String purpose) {
    JsonNode body = JsonNodeFactory.instance.objectNode().put("schema", schema.toString());
    return connection.call(path + query, body, "id", purpose).get("id").asInt();
  }

  private static String path(String subject) {
    return "/subjects/" + encoded(subject);
  }

  private static String encoded(String subject) {
    return URLEncoder.encode(subject, StandardCharsets.UTF_8).replace("+", "%20");
  }
}
