package io.lstrack.cli.internal.cluster;

import io.lstrack.cli.internal.process.Secrets;
import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.schemas.RegistryUnavailableException;
import io.lstrack.schemas.internal.RegistryConnection;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.SaslConfigs;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.NetworkException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.security.JaasContext;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks broker and registry, side by side, whether they are there. Left alone, Kafka's clients would
 * retry for minutes in silence.
 */
final class ClusterProbe {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterProbe.class);

  /**
   * Each attempt gives a request twice as long as the one before. A short time-out soon passes over
   * a broker that hangs, and a long one suits a busy machine.
   */
  private static final int FIRST_REQUEST_MS = 2_000;

  /** For brokers that take connections, unless {@code default.api.timeout.ms} is set. */
  private static final int TIMEOUT_MS = 40_000;

  /** For brokers that refuse connections, and may be about to start. */
  private static final int ABSENT_MS = 10_000;

  private final ClientProperties properties;
  private final long timeoutMs;
  private final Future<?> broker;
  private final Future<?> registry;

  ClusterProbe(ClientProperties properties) {
    this.properties = properties;
    Stream.of(properties.forAdmin(), properties.forProducer(), properties.forConsumer())
        .forEach(config -> checkJaas(config.get(SaslConfigs.SASL_JAAS_CONFIG)));
    timeoutMs =
        (Integer)
            ConfigDef.parseType(
                "default.api.timeout.ms",
                properties.forAdmin().getOrDefault("default.api.timeout.ms", TIMEOUT_MS),
                ConfigDef.Type.INT);
    broker = inBackground(this::askBroker);
    registry = inBackground(this::askRegistry);
  }

  void requireBroker(String advice) {
    String name = "the Kafka broker at " + properties.forAdmin().get(ClientProperties.BROKERS);
    try {
      await(broker);
    } catch (TimeoutException e) {
      throw silent(name, advice);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RetriableException) {
        throw silent(name, advice);
      }
      throw new KafkaException(
          e.getCause() instanceof AuthenticationException
              ? "cannot authenticate with " + name
              : "cannot connect to " + name,
          e.getCause());
    }
  }

  void requireRegistry() {
    try {
      await(registry);
    } catch (TimeoutException e) {
      String urls = Secrets.hide(String.valueOf(properties.all().get(ClientProperties.REGISTRY)));
      throw new RegistryUnavailableException(
          "the Schema Registry at " + urls + " does not answer", null);
    } catch (ExecutionException e) {
      throw new KafkaException(e.getCause());
    }
  }

  boolean registryAnswers() {
    try {
      await(registry);
      return true;
    } catch (TimeoutException | ExecutionException e) {
      return false;
    }
  }

  private static KafkaException silent(String name, String advice) {
    String usual = "; check the address, security.protocol and its advertised listeners";
    return new KafkaException(name + " does not answer" + (advice.isEmpty() ? usual : advice));
  }

  /**
   * Only the time-outs of the attempts count, and not the time that a busy machine takes to set
   * them up.
   */
  private void askBroker() {
    long spentMs = 0;
    for (long requestMs = FIRST_REQUEST_MS; ; requestMs *= 2) {
      long limitMs =
          spentMs == 0 || takesConnections() ? timeoutMs : Math.min(timeoutMs, ABSENT_MS);
      int attemptMs = (int) Math.min(3 * requestMs, limitMs - spentMs);
      if (attemptMs <= 0) {
        throw new NetworkException("no answer");
      }
      if (spentMs > 0 && limitMs > ABSENT_MS) {
        LOG.info(
            "No answer from {} yet; still trying",
            properties.forAdmin().get(ClientProperties.BROKERS));
      }
      try {
        listBrokers((int) Math.min(requestMs, attemptMs), attemptMs);
        return;
      } catch (RetriableException e) {
        spentMs += attemptMs;
      }
    }
  }

  /** Whether something listens at any of the brokers' addresses. */
  private boolean takesConnections() {
    String key = ClientProperties.BROKERS;
    for (Object address :
        (List<?>) ConfigDef.parseType(key, properties.forAdmin().get(key), ConfigDef.Type.LIST)) {
      try (Socket socket = new Socket()) {
        socket.connect(
            new InetSocketAddress(
                Utils.getHost(address.toString()), Utils.getPort(address.toString())),
            FIRST_REQUEST_MS);
        return true;
      } catch (IOException e) {
        LOG.debug("Cannot connect to {}: {}", address, e.getMessage());
      }
    }
    return false;
  }

  // Listing the brokers takes no ACL at all.
  private void listBrokers(int requestMs, int attemptMs) {
    Map<String, Object> config = properties.forAdmin();
    config.putAll(
        Map.of(
            "request.timeout.ms",
            requestMs,
            "socket.connection.setup.timeout.ms",
            requestMs,
            "default.api.timeout.ms",
            attemptMs));
    Admin admin = Admin.create(config);
    try {
      admin.describeCluster().nodes().get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private void askRegistry() {
    Map<String, Object> impatient = properties.all();
    impatient.put("schema.registry.max.retries", 2);
    impatient.put("schema.registry.retries.wait.ms", 500);

    RegistryConnection.probe(impatient);
  }

  private void await(Future<?> answer) throws ExecutionException, TimeoutException {
    try {
      // Each request has its own time-out. This one is for calls that obey none, such as looking up
      // a host name.
      answer.get(timeoutMs + TIMEOUT_MS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    } finally {
      answer.cancel(true);
    }
  }

  // A thread, because looking up a host name obeys no time-out.
  private static Future<?> inBackground(Runnable question) {
    FutureTask<?> task = new FutureTask<>(question, true);
    Thread thread = new Thread(task, "lstrack-probe");
    thread.setDaemon(true);
    thread.start();
    return task;
  }

  // Kafka's own message quotes the word at which it stumbled, which may be part of the password.
  private static void checkJaas(@Nullable Object jaas) {
    if (jaas == null) {
      return;
    }
    try {
      JaasContext.loadClientContext(
          Map.of(SaslConfigs.SASL_JAAS_CONFIG, new Password(jaas.toString())));
    } catch (IllegalArgumentException | KafkaException e) {
      throw new BadInputException(
          "sasl.jaas.config must be like: a.permitted.LoginModule required username=\"...\""
              + " password=\"...\";");
    }
  }
}
