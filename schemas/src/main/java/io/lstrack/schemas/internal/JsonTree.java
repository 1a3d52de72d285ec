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

  private JsonTree() {}

  /** Reads the one value that runs from the offset to the very end. */
  static @Nullable Object read(byte[] bytes, int offset) {
    try (JsonParser json = JsonReader.JSON.createParser(bytes, offset, bytes.length - offset)) {
      json.nextToken();
      Object root = value(json);
      if (json.nextToken() != null) {
        throw new IOException("more follows its end");
      }
      return root;
    } catch (IOException | NumberFormatException e) {
      throw new SerializationException("not valid JSON: " + JsonReader.cause(e), e);
    }
  }

  private static @Nullable Object value(JsonParser json) throws IOException {
    return switch (json.currentToken()) {
      case START_OBJECT -> object(json);
      case START_ARRAY -> array(json);
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> number(json);
      case VALUE_TRUE, VALUE_FALSE -> (Object) json.getBooleanValue();
      case VALUE_NULL -> null;
      default -> json.getText();
    };
  }

  private static Object number(JsonParser json) throws IOException {
    // From the text, since the parser reads -0 as an integer and loses its sign.
    String text = json.getText();
    double value =
        text.endsWith("INF") ? json.getDoubleValue() : NumberInput.parseDouble(text, true);
    return Math.abs(value) >= LARGE && Double.isFinite(value)
        ? new BigDecimal(text)
        : (Object) value;
  }

  private static Map<String, @Nullable Object> object(JsonParser json) throws IOException {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      json.nextToken();
      int before = fields.size();
      fields.put(name, value(json));
      if (fields.size() == before) {
        // Neither a time nor a number, so that it is refused if it is needed.
        fields.put(name, "a key that appears twice");
      }
    }
    return fields;
  }

  private static List<@Nullable Object> array(JsonParser json) throws IOException {
    List<@Nullable Object> items = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      items.add(value(json));
    }
    return items;
  }
}
