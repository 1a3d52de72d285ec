package io.lstrack.schemas.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.SerializationException;

/** The calls of Confluent's REST API that serdes need. */
final class RestRegistry implements Registry {
  private static final String CONTEXT = ":.";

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
    String path = "/schemas/ids/" + id + "?subject=" + encoded(subject);
    return avro(connection.call(path, null, "schema", "find schema id " + id), id, subject);
  }

  @Override
  public Schema schema(UUID guid) {
    // Any bytes that start with a one look like a GUID, and Confluent added the route in 8.0.
    String purpose = "find schema id " + guid;
    return avro(connection.callIfOffered("/schemas/guids/" + guid, "schema", purpose), guid, "");
  }

  private Schema avro(JsonNode answer, Object id, String subject) {
    String kind = answer.path("schemaType").asText("AVRO");
    if (kind.equals("JSON")) {
      throw new JsonSchemaException(id);
    } else if (!kind.equals("AVRO")) {
      throw new SerializationException("schema id " + id + " is " + kind + ", not AVRO");
    }
    try {
      Schema.Parser parser = new Schema.Parser(NameValidator.NO_VALIDATION);
      return parse(answer, subject, parser.setValidateDefaults(false), new HashSet<>());
    } catch (KafkaException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError e) {
      // Avro's parser has more kinds of failure than its own exception.
      throw new SerializationException("schema id " + id + " is not valid: " + Causes.of(e), e);
    }
  }

  /** Parses a schema after those that it refers to. It was asked for under the subject. */
  private Schema parse(JsonNode entry, String asked, Schema.Parser parser, Set<String> known) {
    // The registry may have found an id in another context than the default one, and then says so.
    String parent = asked.startsWith(CONTEXT) ? asked : entry.path("subject").asText(asked);
    for (JsonNode reference : entry.path("references")) {
      String subject = inContextOf(parent, reference.path("subject").asText());
      // A schema that is in use may refer to a version that has since been deleted softly.
      String version =
          path(subject) + "/versions/" + reference.path("version").asInt() + "?deleted=true";
      if (known.add(version)) {
        parse(connection.call(version, null, "schema", "find " + subject), subject, parser, known);
      }
    }
    return parser.parse(entry.get("schema").asText());
  }

  /** A reference that names no context, as in {@code :.plant:units}, is in that of its parent. */
  private static String inContextOf(String parent, String subject) {
    return parent.startsWith(CONTEXT) && !subject.startsWith(CONTEXT)
        ? parent.substring(0, parent.indexOf(':', 1) + 1) + subject
        : subject;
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
