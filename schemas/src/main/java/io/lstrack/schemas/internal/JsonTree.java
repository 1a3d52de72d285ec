package io.lstrack.schemas.internal;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.NumberInput;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/** Reads any JSON into the plain values of a {@link Documents.Document}. */
final class JsonTree {
  /** From here on a number may be a time, of which a double would lose the last digits. */
  private static final double LARGE = 1e8;

  /** Stands for the values of a repeated key. It is refused wherever it is needed. */
  private static final String REPEATED = "a key that appears twice";

  private final JsonParser json;
  private final DocumentLimits limits = new DocumentLimits();

  private JsonTree(JsonParser json) {
    this.json = json;
  }

  /** Reads the one value that runs from the offset to the very end. */
  static @Nullable Object read(byte[] bytes, int offset) {
    try (JsonParser json = JsonReader.JSON.createParser(bytes, offset, bytes.length - offset)) {
      if (json.nextToken() == null) {
        throw new IOException("it is empty");
      }
      Object root = new JsonTree(json).value();
      if (json.nextToken() != null) {
        throw new IOException("more follows its end");
      }
      return root;
    } catch (IOException | NumberFormatException e) {
      throw new SerializationException("not valid JSON: " + JsonReader.cause(e), e);
    }
  }

  private @Nullable Object value() throws IOException {
    return switch (json.currentToken()) {
      case START_OBJECT -> object();
      case START_ARRAY -> array();
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> number();
      case VALUE_TRUE, VALUE_FALSE -> (Object) json.getBooleanValue();
      case VALUE_NULL -> null;
      default -> json.getText();
    };
  }

  private Object number() throws IOException {
    // From the text, since the parser reads -0 as an integer and loses its sign.
    String text = json.getText();
    double value =
        text.endsWith("INF") ? json.getDoubleValue() : NumberInput.parseDouble(text, true);
    return Math.abs(value) >= LARGE && Double.isFinite(value)
        ? new BigDecimal(text)
        : (Object) value;
  }

  private Map<String, @Nullable Object> object() throws IOException {
    limits.enter();
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      json.nextToken();
      limits.count(1);
      int before = fields.size();
      fields.put(name, value());
      if (fields.size() == before) {
        fields.put(name, REPEATED);
      }
    }
    limits.leave();
    return fields;
  }

  private List<@Nullable Object> array() throws IOException {
    limits.enter();
    List<@Nullable Object> items = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      limits.count(1);
      items.add(value());
    }
    limits.leave();
    return items;
  }
}
