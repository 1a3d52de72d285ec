package io.lstrack.schemas.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** Authenticates requests to the registry, by basic authentication, a fixed token or OAuth. */
final class Credentials {
  private static final String BASIC = "basic.auth.credentials.source";
  private static final String BEARER = "bearer.auth.credentials.source";
  private static final String AUTHORIZATION = "Authorization";

  private final Map<String, String> fixed = new HashMap<>();
  private final @Nullable Issuer issuer;

  Credentials(Settings settings, Http http) {
    Optional<String> user = user(settings);
    boolean bearer = settings.text(BEARER).or(() -> settings.text("bearer.auth.token")).isPresent();
    if (user.isPresent() && bearer) {
      throw new ConfigException("set either basic.auth.* or bearer.auth.*, not both");
    }
    boolean oauth = settings.choice(BEARER, "STATIC_TOKEN", "OAUTHBEARER").equals("OAUTHBEARER");
    issuer = oauth ? new Issuer(settings, http) : null;
    user.ifPresent(info -> fixed.put(AUTHORIZATION, basic(info)));
    if (bearer && !oauth) {
      String token = settings.required("bearer.auth.token", "STATIC_TOKEN");
      if (token.chars().anyMatch(Character::isISOControl)) {
        throw new ConfigException("bearer.auth.token holds a line break or a control character");
      }
      fixed.put(AUTHORIZATION, "Bearer " + token);
    }
    settings
        .text("bearer.auth.logical.cluster")
        .ifPresent(id -> fixed.put("target-sr-cluster", id));
    settings
        .text("bearer.auth.identity.pool.id")
        .ifPresent(id -> fixed.put("Confluent-Identity-Pool-Id", id));
  }

  /** The headers for a request to this registry, whose URL may hold a user and password. */
  Map<String, String> headers(URI registry) throws IOException {
    Map<String, String> headers = new HashMap<>(fixed);
    if (issuer != null) {
      headers.put(AUTHORIZATION, "Bearer " + issuer.token());
    }
    String authority = registry.getRawAuthority();
    if (authority.contains("@")) {
      String encoded = authority.substring(0, authority.lastIndexOf('@')).replace("+", "%2B");
      headers.putIfAbsent(AUTHORIZATION, basic(URLDecoder.decode(encoded, UTF_8)));
    }
    return headers;
  }

  /** Drops a token that the registry refused, so that the next request fetches a new one. */
  void refused() {
    if (issuer != null) {
      issuer.forget();
    }
  }

  private static Optional<String> user(Settings settings) {
    return switch (settings.choice(BASIC, "URL", "USER_INFO", "SASL_INHERIT")) {
      case "USER_INFO" -> Optional.of(settings.required("basic.auth.user.info", "USER_INFO"));
      case "SASL_INHERIT" -> {
        String jaas = settings.required("sasl.jaas.config", "SASL_INHERIT");
        yield Optional.of(jaasOption(jaas, "username") + ":" + jaasOption(jaas, "password"));
      }
      default -> settings.text("basic.auth.user.info");
    };
  }

  private static String jaasOption(String jaas, String name) {
    Matcher option =
        Pattern.compile("\\s" + name + "\\s*=\\s*(?:([\"'])((?:\\\\.|[^\\\\])*?)\\1|([^\\s;]+))")
            .matcher(jaas);
    if (!option.find()) {
      throw new ConfigException("SASL_INHERIT needs a " + name + " in sasl.jaas.config");
    }
    return option.group(2) == null ? option.group(3) : option.group(2).replaceAll("\\\\(.)", "$1");
  }

  private static String basic(String userAndPassword) {
    return "Basic " + Base64.getEncoder().encodeToString(userAndPassword.getBytes(UTF_8));
  }

  /** Fetches tokens by OAuth's client credentials grant, and keeps each for most of its life. */
  private static final class Issuer {
    private final Http http;
    private final String url;
    private final Map<String, String> headers;
    private final String form;
    private @Nullable String token;
    private long renewAtNanos;

    Issuer(Settings settings, Http http) {
      this.http = http;
      String key = "bearer.auth.issuer.endpoint.url";
      url = Http.url(key, settings.required(key, "OAUTHBEARER")).toString();
      String id = settings.required("bearer.auth.client.id", "OAUTHBEARER");
      String secret = settings.required("bearer.auth.client.secret", "OAUTHBEARER");
      headers =
          Map.of(
              AUTHORIZATION,
              basic(id + ":" + secret),
              "Accept",
              "application/json",
              "Content-Type",
              "application/x-www-form-urlencoded");
      Optional<String> scope = settings.text("bearer.auth.scope");
      form =
          "grant_type=client_credentials"
              + scope.map(text -> "&scope=" + URLEncoder.encode(text, UTF_8)).orElse("");
    }

    synchronized String token() throws IOException {
      if (token == null || System.nanoTime() - renewAtNanos >= 0) {
        Http.Answer answer = request();
        long lifeSeconds = answer.body().path("expires_in").asLong(60);
        renewAtNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(lifeSeconds) / 5 * 4;
        token = answer.body().get("access_token").asText();
      }
      return token;
    }

    synchronized void forget() {
      token = null;
    }

    private Http.Answer request() throws IOException {
      try {
        Http.Answer answer = http.send(url, headers, form);
        if (!answer.body().hasNonNull("access_token")) {
          throw new IOException("HTTP " + answer.status());
        }
        return answer;
      } catch (IOException e) {
        throw new IOException("no token from bearer.auth.issuer.endpoint.url: " + Causes.of(e), e);
      }
    }
  }
}
