package io.lstrack.schemas.internal;

import com.fasterxml.jackson.databind.JsonNode;
import io.lstrack.schemas.RegistryUnavailableException;
import java.io.IOException;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/**
 * Gets an answer out of a registry. Each attempt goes through all of its URLs, starting with the
 * one that answered last, and attempts are spaced by a growing, random wait.
 *
 * <p>Only an error in the registry's own format says something about a schema. A bare 404 or a page
 * of HTML comes from a proxy or a wrong URL, and must not get good records rejected.
 */
public final class RegistryConnection {
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final List<Integer> REFUSALS = List.of(400, 404, 409, 422);

  private final List<URI> urls;
  private final Http http;
  private final Credentials credentials;
  private final int retries;
  private final int firstWaitMs;
  private final int maxWaitMs;
  private volatile int preferred;

  RegistryConnection(Settings settings) {
    urls = settings.urls().stream().map(url -> Http.url("schema.registry.url", url)).toList();
    http = new Http(settings);
    credentials = new Credentials(settings, http);
    retries = settings.number("max.retries", 3);
    firstWaitMs = Math.max(0, settings.number("retries.wait.ms", 1_000));
    maxWaitMs = Math.max(0, settings.number("retries.max.wait.ms", 20_000));
  }

  /**
   * Checks that the registry in these properties answers and knows who we are.
   *
   * @throws RegistryUnavailableException if not
   */
  public static void probe(Map<String, ?> config) {
    Settings settings = new Settings(config);
    if (Registry.of(settings).orElse(null) instanceof RestRegistry) {
      new RegistryConnection(settings).probe();
    }
  }

  private void probe() {
    // A user who may use some subjects need not be allowed to list them.
    send("/subjects?limit=1", null, it -> it.body().isArray() || it.status() == 403);
  }

  /** Returns an answer that has the wanted field, or fails with a message naming the purpose. */
  JsonNode call(String path, @Nullable JsonNode body, String wanted, String purpose) {
    return granted(send(path, body, it -> isVerdict(it, wanted)), purpose);
  }

  /**
   * The same for a route that not every registry has. A bare 404 is a refusal if it comes both
   * before and after an answer that shows the registry to be up.
   */
  JsonNode callIfOffered(String path, String wanted, String purpose) {
    Predicate<Http.Answer> usable = it -> isVerdict(it, wanted) || it.status() == 404;
    Http.Answer answer = send(path, null, usable);
    if (!isVerdict(answer, wanted)) {
      probe();
      answer = send(path, null, usable);
    }
    if (!isVerdict(answer, wanted)) {
      throw new SerializationException(
          "the Schema Registry could not " + purpose + ": it does not offer that call (HTTP 404)");
    }
    return granted(answer, purpose);
  }

  private static boolean isVerdict(Http.Answer answer, String wanted) {
    return isRefusal(answer) || (answer.status() == 200 && answer.body().has(wanted));
  }

  private static JsonNode granted(Http.Answer answer, String purpose) {
    if (isRefusal(answer)) {
      throw new SerializationException(
          "the Schema Registry could not %s: %s (error %s)"
              .formatted(
                  purpose,
                  Causes.excerpt(answer.body().path("message").asText()),
                  answer.body().get("error_code").asText()));
    }
    return answer.body();
  }

  private Http.Answer send(String path, @Nullable JsonNode body, Predicate<Http.Answer> usable) {
    Map<String, String> problems = new LinkedHashMap<>();
    IOException cause = null;
    for (int attempt = 0; ; attempt++) {
      boolean mayPass = false;
      boolean forbidden = false;
      int first = preferred;
      for (int i = 0; i < urls.size(); i++) {
        int index = (first + i) % urls.size();
        URI url = urls.get(index);
        try {
          Http.Answer answer = sendTo(url, path, body);
          if (usable.test(answer)) {
            preferred = index;
            return answer;
          }
          problems.put(withoutUser(url), describe(answer));
          forbidden |= answer.status() == 403;
          mayPass |= answer.status() >= 500 || answer.status() == 408 || answer.status() == 429;
        } catch (IOException e) {
          String why = e instanceof UnknownHostException ? "unknown host" : Causes.of(e);
          problems.put(withoutUser(url), "cannot be reached (" + why + ")");
          cause = e;
          mayPass = true;
        }
      }
      if (!mayPass || attempt >= retries) {
        throw new RegistryUnavailableException(
            problems.entrySet().stream()
                .map(it -> "the Schema Registry at " + it.getKey() + " " + it.getValue())
                .collect(Collectors.joining("; ")),
            forbidden && !mayPass ? new ForbiddenException(null) : cause);
      }
      pause(attempt);
    }
  }

  private Http.Answer sendTo(URI url, String path, @Nullable JsonNode body) throws IOException {
    Map<String, String> headers = credentials.headers(url);
    headers.put("Accept", MEDIA_TYPE + ", application/json");
    headers.put("Content-Type", MEDIA_TYPE);
    Http.Answer answer =
        http.send(withoutUser(url) + path, headers, body == null ? null : body.toString());
    if (answer.status() == 401) {
      credentials.refused();
    }
    return answer;
  }

  private void pause(int attempt) {
    long longest = Math.min(maxWaitMs, (long) firstWaitMs << Math.min(attempt, 20));
    try {
      Thread.sleep(ThreadLocalRandom.current().nextLong(longest + 1));
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  private static boolean isRefusal(Http.Answer answer) {
    // A registry that has no such route says 404 as its error code too; its refusals of a schema
    // are 404xx.
    return REFUSALS.contains(answer.status())
        && answer.body().has("error_code")
        && answer.body().get("error_code").asInt() != 404;
  }

  private static String describe(Http.Answer answer) {
    int status = answer.status();
    if (status == 401 || status == 403) {
      return "refuses our credentials (HTTP " + status + "); check basic.auth.* or bearer.auth.*";
    }
    if (status >= 500 || status == 408 || status == 429) {
      return "is overloaded or failing (HTTP " + status + ")";
    }
    return "does not answer like a registry (HTTP " + status + "); check schema.registry.url";
  }

  private static String withoutUser(URI url) {
    String authority = url.getRawAuthority();
    String host = authority.substring(authority.lastIndexOf('@') + 1);
    return url.getScheme() + "://" + host + url.getRawPath().replaceAll("/+$", "");
  }
}
