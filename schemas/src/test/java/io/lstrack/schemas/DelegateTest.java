package io.lstrack.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.net.ConnectException;
import java.time.Instant;
import java.util.Map;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.util.Utf8;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.Test;

/** Confluent's serdes cannot be had from Maven Central, so a stand-in behaves as they do. */
class DelegateTest {
  private static final byte[] AVRO = {0, 0, 0, 0, 1};

  /** Gives generic records, and wraps whatever goes wrong in a SerializationException. */
  public static final class Foreign implements Serializer<Object>, Deserializer<Object> {
    private Map<String, ?> config;

    @Override
    public void configure(Map<String, ?> config, boolean isKey) {
      this.config = config;
    }

    @Override
    public byte[] serialize(String topic, Object record) {
      failIfTold();
      return ("stripped " + config.get("avro.remove.java.properties")).getBytes(UTF_8);
    }

    @Override
    public Object deserialize(String topic, byte[] bytes) {
      failIfTold();
      return new GenericRecordBuilder(Observation.getClassSchema())
          .set("time", 5L)
          .set("values", Map.of(new Utf8("s"), 2.5))
          .build();
    }

    @Override
    public void close() {}

    private void failIfTold() {
      if (config.get("failure") instanceof Exception failure) {
        throw new SerializationException("Error retrieving Avro schema", failure);
      }
    }
  }

  /** Has the shape of Confluent's RestClientException. */
  public static final class RestFailure extends Exception {
    private static final long serialVersionUID = 1L;
    private final int status;

    RestFailure(int status) {
      this.status = status;
    }

    public int getStatus() {
      return status;
    }
  }

  @Test
  void theNamedClassesTakeOverTheAvroButNotTheJson() {
    Serde<Observation> serde = serde("none");
    byte[] json = "{\"time\":0,\"values\":{}}".getBytes(UTF_8);

    assertThat(serde.serializer().serialize("t", Samples.observation()))
        .asString(UTF_8)
        .isEqualTo("stripped true");
    assertThat(serde.deserializer().deserialize("t", AVRO))
        .isEqualTo(new Observation(Instant.ofEpochMilli(5), Map.of("s", 2.5)));
    assertThat(serde.deserializer().deserialize("t", json).getValues()).isEmpty();
  }

  @Test
  void theirOutagesAreToldFromBadData() {
    assertFailure(new ConnectException(), RegistryUnavailableException.class);
    assertFailure(new RestFailure(503), RegistryUnavailableException.class);
    assertFailure(new RestFailure(401), RegistryUnavailableException.class);
    assertFailure(new RestFailure(404), SerializationException.class);
    assertFailure(new EOFException(), SerializationException.class);
  }

  private static void assertFailure(Exception theirs, Class<? extends Exception> ours) {
    Serde<Observation> serde = serde(theirs);
    assertThatThrownBy(() -> serde.deserializer().deserialize("t", AVRO)).isInstanceOf(ours);
    assertThatThrownBy(() -> serde.serializer().serialize("t", Samples.observation()))
        .isInstanceOf(ours);
  }

  private static Serde<Observation> serde(Object failure) {
    return TrackerSerdes.observations(
        Map.of(
            "lstrack.avro.serializer",
            Foreign.class.getName(),
            "lstrack.avro.deserializer",
            Foreign.class,
            "failure",
            failure));
  }
}
