package io.lstrack.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManagerFactory;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.provider.FileConfigProvider;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegistrySecurityTest {
  // The example of RFC 7617.
  private static final String ALADDIN = "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==";
  private static final String PASSWORD = "changeit";
  private static final String ID = "{\"id\":1}";

  @TempDir static Path folder;
  private static Path storeFile;
  private static KeyStore store;

  @AutoClose private final ScriptedServer registry = new ScriptedServer();
  private final Map<String, Object> config =
      new HashMap<>(Map.of("schema.registry.url", registry.url(), "max.retries", 0));

  /** One certificate, for the name localhost only, serves both ends. */
  @BeforeAll
  static void makeCertificate() throws Exception {
    storeFile = folder.resolve("store.p12");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-genkeypair -alias it -keyalg EC -dname CN=localhost".split(" ")));
    command.addAll(List.of("-storepass", PASSWORD, "-keystore", storeFile.toString()));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    store = KeyStore.getInstance(storeFile.toFile(), PASSWORD.toCharArray());
  }

  @Test
  void everySourceOfAUserGivesTheSameHeader() {
    registry.then(200, ID);
    String source = "basic.auth.credentials.source";

    writeWith(Map.of(source, "USER_INFO", "basic.auth.user.info", "Aladdin:open sesame"));
    writeWith(Map.of("schema.registry.basic.auth.user.info", "Aladdin:open sesame"));
    writeWith(Map.of("schema.registry.url", withUser(registry.url())));
    writeWith(
        Map.of(
            source,
            "SASL_INHERIT",
            "sasl.jaas.config",
            "a.Module required username=Aladdin password = 'open sesame';"));

    assertThat(registry.header("Authorization")).hasSize(4).containsOnly(ALADDIN);
  }

  @Test
  void aConfigProviderCanHoldTheSecret() throws Exception {
    registry.then(200, ID);
    Path secrets = Files.writeString(folder.resolve("secrets"), "user=Aladdin:open sesame");

    writeWith(
        Map.of(
            "config.providers",
            "file",
            "config.providers.file.class",
            FileConfigProvider.class.getName(),
            "basic.auth.user.info",
            "${file:" + secrets + ":user}"));

    assertThat(registry.header("Authorization")).containsExactly(ALADDIN);
  }

  @Test
  void aRefusalNamesTheRegistryButNoPassword() {
    registry.then(401, "{}");

    assertThatThrownBy(() -> writeWith(Map.of("schema.registry.url", withUser(registry.url()))))
        .isInstanceOf(RegistryUnavailableException.class)
        .hasMessageContaining(registry.url())
        .hasMessageNotContaining("sesame");
    for (String password : List.of("open sesame", "open/sesame", "open#sesame")) {
      String url = registry.url().replace("://", "://127.0.0.1:" + password + "@");
      assertThatThrownBy(() -> writeWith(Map.of("schema.registry.url", url)))
          .isInstanceOf(ConfigException.class)
          .hasNoCause()
          .hasMessageNotContaining("sesame");
    }
  }

  @Test
  void sendsAFixedTokenWithItsClusterAndPool() {
    registry.then(200, ID);

    writeWith(
        Map.of(
            "bearer.auth.credentials.source", "STATIC_TOKEN",
            "bearer.auth.token", "abc",
            "bearer.auth.logical.cluster", "lsrc-1",
            "bearer.auth.identity.pool.id", "pool-1"));

    assertThat(registry.header("Authorization")).containsExactly("Bearer abc");
    assertThat(registry.header("target-sr-cluster")).containsExactly("lsrc-1");
    assertThat(registry.header("Confluent-Identity-Pool-Id")).containsExactly("pool-1");
  }

  @Test
  void keepsAnOauthTokenUntilItIsRefusedOrRunsOut() {
    registry.then(200, ID).then(401, "{}").then(200, ID);
    try (ScriptedServer issuer = new ScriptedServer()) {
      issuer.then(200, "{\"access_token\":\"one\",\"expires_in\":3600}");
      issuer.then(200, "{\"access_token\":\"two\",\"expires_in\":0}");
      issuer.then(200, "{\"access_token\":\"three\"}");
      config.put("bearer.auth.credentials.source", "OAUTHBEARER");
      config.put("bearer.auth.issuer.endpoint.url", issuer.url() + "/token");
      config.put("bearer.auth.client.id", "Aladdin");
      config.put("bearer.auth.client.secret", "open sesame");
      config.put("bearer.auth.scope", "read write");
      var serializer = TrackerSerdes.observations(config).serializer();

      serializer.serialize("a", Samples.observation());
      assertThatThrownBy(() -> serializer.serialize("b", Samples.observation()))
          .isInstanceOf(RegistryUnavailableException.class);
      serializer.serialize("b", Samples.observation());
      serializer.serialize("c", Samples.observation());

      assertThat(registry.header("Authorization"))
          .containsExactly("Bearer one", "Bearer one", "Bearer two", "Bearer three");
      assertThat(issuer.header("Authorization")).containsOnly(ALADDIN);
      assertThat(issuer.requests.get(0).body())
          .isEqualTo("grant_type=client_credentials&scope=read+write");
    }
  }

  @Test
  void tlsChecksTheCertificateAndItsName() throws Exception {
    try (ScriptedServer secure = secure(false)) {
      config.put("schema.registry.url", "https://localhost:" + secure.port());
      assertThatThrownBy(() -> writeWith(Map.of()))
          .isInstanceOf(RegistryUnavailableException.class);

      config.put("schema.registry.ssl.truststore.type", "PEM");
      config.put(
          "schema.registry.ssl.truststore.certificates",
          "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----"
              .formatted(
                  Base64.getEncoder().encodeToString(store.getCertificate("it").getEncoded())));
      writeWith(Map.of());

      config.put("schema.registry.url", secure.url());
      assertThatThrownBy(() -> writeWith(Map.of()))
          .isInstanceOf(RegistryUnavailableException.class);
      writeWith(Map.of("schema.registry.ssl.endpoint.identification.algorithm", ""));

      assertThat(secure.requests).hasSize(2);
    }
  }

  @Test
  void showsAClientCertificate() throws Exception {
    try (ScriptedServer secure = secure(true)) {
      config.put("schema.registry.url", "https://localhost:" + secure.port());
      config.put("schema.registry.ssl.truststore.location", storeFile.toString());
      config.put("schema.registry.ssl.truststore.password", PASSWORD);
      assertThatThrownBy(() -> writeWith(Map.of()))
          .isInstanceOf(RegistryUnavailableException.class);

      config.put("schema.registry.ssl.keystore.location", storeFile.toString());
      config.put("schema.registry.ssl.keystore.password", PASSWORD);
      writeWith(Map.of());

      assertThat(secure.requests).hasSize(1);
    }
  }

  private void writeWith(Map<String, String> more) {
    Map<String, Object> all = new HashMap<>(config);
    all.putAll(more);
    TrackerSerdes.observations(all).serializer().serialize("t", Samples.observation());
  }

  private static String withUser(String url) {
    return url.replace("://", "://Aladdin:open%20sesame@");
  }

  private static ScriptedServer secure(boolean needsCertificate) throws Exception {
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(store, PASSWORD.toCharArray());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    HttpsServer server = HttpsServer.create();
    server.setHttpsConfigurator(
        new HttpsConfigurator(context) {
          @Override
          public void configure(HttpsParameters connection) {
            SSLParameters parameters = context.getDefaultSSLParameters();
            parameters.setNeedClientAuth(needsCertificate);
            connection.setSSLParameters(parameters);
          }
        });
    return new ScriptedServer(server).then(200, ID);
  }
}
