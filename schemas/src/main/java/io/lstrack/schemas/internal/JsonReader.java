package io.lstrack.schemas.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.io.NumberInput;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.input.text.Times;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/**
 * Reads plain JSON by a record's schema. As in Avro, unknown fields are skipped and absent ones
 * take their defaults.
 */
final class JsonReader {
  static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .build();
  private static final Pattern NUMBER =
      Pattern.compile("NaN|[+-]?(Infinity|\\d++(\\.\\d++)?([eE][+-]?\\d++)?)");

  private final JsonParser json;

  private JsonReader(JsonParser json) {
    this.json = json;
  }

  /** Whether the bytes open a JSON object, perhaps after a byte-order mark and white space. */
  static boolean recognises(byte[] bytes) {
    return firstToken(bytes, 0) == '{';
  }

  /** The first byte from an offset on that is no such mark or space, or -1. */
  static int firstToken(byte[] bytes, int offset) {
    int at = bytes.length > offset + 3 && bytes[offset] == (byte) 0xEF ? offset + 3 : offset;
    while (at < bytes.length && " \t\r\n".indexOf(bytes[at]) >= 0) {
      at++;
    }
    return at < bytes.length ? bytes[at] : -1;
  }

  /** Reads the one object that the bytes hold. */
  static <T extends SpecificRecordBase> T read(RecordType<T> type, byte[] bytes) {
    try (JsonParser json = JSON.createParser(bytes)) {
      json.nextToken();
      T record = type.empty();
      new JsonReader(json).fill(record);
      if (json.nextToken() != null) {
        throw new IOException("more follows its end");
      }
      return record;
    } catch (IOException e) {
      throw new SerializationException("not a valid JSON " + type.name() + ": " + cause(e), e);
    }
  }

  static String cause(Exception failure) {
    if (failure instanceof JsonEOFException) {
      return "it ends early";
    }
    return failure instanceof JsonProcessingException syntax
        ? Causes.excerpt(syntax.getOriginalMessage())
        : Causes.of(failure);
  }

  private @Nullable Object value(Schema schema) throws IOException {
    return switch (schema.getType()) {
      // Every union of ours is null or one other type.
      case UNION -> json.hasToken(JsonToken.VALUE_NULL) ? null : value(schema.getTypes().get(1));
      case DOUBLE -> number();
      case LONG -> schema.getLogicalType() == null ? (Object) whole().getLongValue() : time();
      case INT -> whole().getIntValue();
      case BOOLEAN ->
          json.hasToken(JsonToken.VALUE_TRUE)
              || expect(JsonToken.VALUE_FALSE, "true or false").getBooleanValue();
      case STRING -> text().getText();
      case BYTES -> ByteBuffer.wrap(text().getBinaryValue());
      case ENUM -> symbol(schema);
      case MAP -> map(schema.getValueType());
      case ARRAY -> list(schema.getElementType());
      case RECORD -> fill((IndexedRecord) RecordType.DATA.newRecord(null, schema));
      default -> throw new IllegalArgumentException("no record of ours holds " + schema);
    };
  }

  private IndexedRecord fill(IndexedRecord record) throws IOException {
    expect(JsonToken.START_OBJECT, "an object");
    Schema schema = record.getSchema();
    boolean[] seen = new boolean[schema.getFields().size()];
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      json.nextToken();
      Schema.Field field = schema.getField(name);
      if (field == null) {
        json.skipChildren();
      } else if (seen[field.pos()]) {
        throw problem("appears twice");
      } else {
        seen[field.pos()] = true;
        record.put(field.pos(), value(field.schema()));
      }
    }
    for (Schema.Field field : schema.getFields()) {
      if (!seen[field.pos()]) {
        record.put(field.pos(), defaultOf(field));
      }
    }
    return record;
  }

  private static @Nullable Object defaultOf(Schema.Field field) throws IOException {
    if (!field.hasDefaultValue()) {
      throw new IOException("it has no \"" + field.name() + "\"");
    }
    return RecordType.DATA.deepCopy(field.schema(), RecordType.DATA.getDefaultValue(field));
  }

  private Map<String, @Nullable Object> map(Schema values) throws IOException {
    expect(JsonToken.START_OBJECT, "an object");
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      json.nextToken();
      int before = map.size();
      map.put(name, value(values));
      if (map.size() == before) {
        throw problem("appears twice");
      }
    }
    return map;
  }

  private List<@Nullable Object> list(Schema items) throws IOException {
    expect(JsonToken.START_ARRAY, "an array");
    List<@Nullable Object> list = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      list.add(value(items));
    }
    return list;
  }

  private double number() throws IOException {
    // From the text, since the parser reads -0 as an integer and loses its sign.
    String text = json.getText();
    if (!json.currentToken().isNumeric() && !NUMBER.matcher(text).matches()) {
      throw problem("must be a number, not " + text);
    }
    if (text.endsWith("INF")) {
      return json.getDoubleValue();
    }
    return NumberInput.parseDouble(text, true);
  }

  private Instant time() throws IOException {
    String text = json.getText();
    try {
      // This is what we write, also for the years beyond 9999 that a reject may name.
      return Instant.parse(text);
    } catch (DateTimeException otherForm) {
      try {
        return Times.inRecord(text, json.hasToken(JsonToken.VALUE_STRING), null);
      } catch (BadInputException e) {
        throw problem("must be a time: " + e.getMessage());
      }
    }
  }

  private Object symbol(Schema schema) throws IOException {
    String symbol = text().getText();
    return RecordType.DATA.createEnum(
        schema.hasEnumSymbol(symbol) ? symbol : schema.getEnumDefault(), schema);
  }

  private JsonParser whole() throws IOException {
    return expect(JsonToken.VALUE_NUMBER_INT, "a whole number");
  }

  private JsonParser text() throws IOException {
    return expect(JsonToken.VALUE_STRING, "a string");
  }

  private JsonParser expect(JsonToken token, String kind) throws IOException {
    if (!json.hasToken(token)) {
      throw problem("must be " + kind);
    }
    return json;
  }

  private IOException problem(String cause) {
    return new IOException(json.getParsingContext().pathAsPointer() + " " + cause);
  }
}
