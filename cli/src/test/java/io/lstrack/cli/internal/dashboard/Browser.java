package io.lstrack.cli.internal.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Headless Chromium, through the {@code chromedriver} on the path and three WebDriver calls. */
final class Browser implements AutoCloseable {
  private static final Pattern STARTED = Pattern.compile("(?s).*successfully on port (\\d+)\\..*");

  private final Process driver;
  private final String session;

  Browser(Path folder) throws Exception {
    Path log = folder.resolve("chromedriver.log");
    driver =
        new ProcessBuilder("chromedriver", "--port=0")
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      String said = Web.await(() -> Files.readString(log), STARTED.asMatchPredicate());
      String url = "http://127.0.0.1:" + STARTED.matcher(said).replaceAll("$1") + "/session";
      Map<String, ?> options = Map.of("goog:chromeOptions", Map.of("args", flags()));
      JsonNode answer = post(url, Map.of("capabilities", Map.of("alwaysMatch", options)));
      session = url + "/" + answer.get("sessionId").asText();
    } catch (Exception | AssertionError e) {
      driver.destroy();
      throw e;
    }
  }

  private static List<String> flags() {
    List<String> flags =
        new ArrayList<>(
            List.of(
                "--headless",
                "--window-size=1280,900",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync"));
    if (System.getProperty("user.name").equals("root")) {
      flags.add("--no-sandbox");
    }
    return flags;
  }

  void open(String url) throws Exception {
    post(session + "/url", Map.of("url", url));
  }

  JsonNode evaluate(String expression) throws Exception {
    return post(
        session + "/execute/sync", Map.of("script", "return " + expression, "args", List.of()));
  }

  String textOf(String id) throws Exception {
    return evaluate("document.getElementById('" + id + "').innerText").asText();
  }

  private static JsonNode post(String url, Object body) throws Exception {
    var answer = Web.send("POST", url, Web.JSON.writeValueAsString(body));
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    return Web.JSON.readTree(answer.body()).get("value");
  }

  @Override
  public void close() throws Exception {
    try {
      Web.send("DELETE", session, "");
    } finally {
      driver.destroy();
      driver.waitFor();
    }
  }
}
