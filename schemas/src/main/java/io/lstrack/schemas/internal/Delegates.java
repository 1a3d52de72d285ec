package io.lstrack.schemas.internal;

import io.lstrack.schemas.RegistryUnavailableException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.net.http.HttpTimeoutException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLException;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericContainer;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Utils;

/** Hands the Avro to serdes that the user names, and sorts their failures into our two kinds. */
public final class Delegates {
  private static final List<Class<? extends Exception>> OUTAGES =
      List.of(
          RegistryUnavailableException.class,
          SocketException.class,
          UnknownHostException.class,
          InterruptedIOException.class,
          HttpTimeoutException.class,
          SSLException.class,
          RetriableException.class,
          AuthenticationException.class,
          AuthorizationException.class);

  private Delegates() {}

  /** The serializer that {@code lstrack.avro.serializer} names, if any. */
  @SuppressWarnings("unchecked") // The user vouches that it takes Avro records.
  public static <T> Optional<Serializer<T>> serializer(Map<String, ?> config) {
    return create("lstrack.avro.serializer", Serializer.class, config)
        .map(
            delegate -> {
              Serializer<T> typed = (Serializer<T>) delegate;
              typed.configure(withDefaults(config), false);
              return new Writing<>(typed);
            });
  }

  /** The deserializer that {@code lstrack.avro.deserializer} names, if any. */
  static Optional<Envelopes> deserializer(Map<String, ?> config, RecordPart part) {
    return create("lstrack.avro.deserializer", Deserializer.class, config)
        .map(
            delegate -> {
              Deserializer<?> typed = delegate;
              typed.configure(withDefaults(config), part == RecordPart.KEY);
              return new Reading(typed);
            });
  }

  private static <D> Optional<D> create(String key, Class<D> kind, Map<String, ?> config) {
    return new Settings(config)
        .text(key)
        .map(
            name -> {
              try {
                return Utils.newInstance(name, kind);
              } catch (ClassNotFoundException | ClassCastException e) {
                throw new ConfigException(
                    key, name, "no " + kind.getSimpleName() + " of this name is on the class path");
              }
            });
  }

  private static Map<String, Object> withDefaults(Map<String, ?> config) {
    Map<String, Object> all = new HashMap<>(config);
    all.keySet().removeIf(key -> key.startsWith("lstrack."));
    all.putIfAbsent("avro.remove.java.properties", "true");
    return all;
  }

  private static KafkaException sorted(Exception failure) {
    Throwable root = failure;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (isOutage(cause)) {
        return new RegistryUnavailableException(
            "the Schema Registry is unavailable: " + Causes.of(cause),
            cause instanceof AuthorizationException || status(cause) == 403
                ? new ForbiddenException(failure)
                : failure);
      }
      root = cause;
    }
    return new SerializationException(Causes.of(root), failure);
  }

  private static boolean isOutage(Throwable cause) {
    int status = status(cause);
    return OUTAGES.stream().anyMatch(kind -> kind.isInstance(cause))
        || status >= 500
        || List.of(401, 403, 408, 429).contains(status);
  }

  /** The HTTP status of Confluent's RestClientException, which we cannot compile against, or 0. */
  private static int status(Throwable cause) {
    try {
      return cause.getClass().getMethod("getStatus").invoke(cause) instanceof Integer status
          ? status
          : 0;
    } catch (ReflectiveOperationException e) {
      return 0;
    }
  }

  private record Writing<T>(Serializer<T> delegate) implements Serializer<T> {
    @Override
    public byte[] serialize(String topic, T record) {
      return serialize(topic, new RecordHeaders(), record);
    }

    @Override
    public byte[] serialize(String topic, Headers headers, T record) {
      try {
        return delegate.serialize(topic, headers, record);
      } catch (RuntimeException e) {
        throw sorted(e);
      }
    }

    @Override
    public void close() {
      delegate.close();
    }
  }

  /** Takes a generic or specific record, or a bare text or number, and writes it out again. */
  private record Reading(Deserializer<?> delegate) implements Envelopes {
    @Override
    public Payload open(String topic, Headers headers, byte[] bytes) {
      try {
        Object datum = delegate.deserialize(topic, headers, bytes);
        Schema schema;
        if (datum instanceof GenericContainer container) {
          schema = container.getSchema();
        } else if (datum instanceof CharSequence || datum instanceof Number) {
          schema =
              datum instanceof CharSequence
                  ? Schema.create(Schema.Type.STRING)
                  : RecordType.DATA.induce(datum);
        } else {
          throw new SerializationException("lstrack.avro.deserializer gave no Avro record");
        }
        ByteArrayOutputStream plain = new ByteArrayOutputStream(bytes.length);
        new GenericDatumWriter<>(schema, RecordType.DATA)
            .write(datum, EncoderFactory.get().directBinaryEncoder(plain, null));
        return new Payload(schema, plain.toByteArray(), 0);
      } catch (StackOverflowError e) {
        throw new SerializationException("it is nested too deep for lstrack.avro.deserializer", e);
      } catch (IOException | RuntimeException e) {
        throw sorted(e);
      }
    }

    @Override
    public void close() {
      delegate.close();
    }
  }
}
