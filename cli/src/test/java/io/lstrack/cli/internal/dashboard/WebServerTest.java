package io.lstrack.cli.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebServerTest {
  private final WebServer server = WebServer.on("127.0.0.1", 0);
  private final Dashboard dashboard = new Dashboard(server);
  private final int port = Integer.parseInt(server.address().split(":", 2)[1]);

  @AfterEach
  void stop() {
    dashboard.close();
  }

  @ParameterizedTest
  @CsvSource({
    "localhost:9000, 200",
    "LOCALHOST, 200",
    "127.0.0.1:8480, 200",
    "[::1]:8480, 200",
    "rebound.example:8480, 403",
    "localhost.rebound.example, 403",
    "127.0.0.1.rebound.example, 403",
    "notlocalhost, 403"
  })
  void onLoopbackOnlyLoopbackNamesAreServed(String host, int status) throws Exception {
    try (Socket socket = new Socket("127.0.0.1", port)) {
      String request = "GET / HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(UTF_8));

      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
          .startsWith("HTTP/1.1 " + status);
    }
  }

  @Test
  void aStatedPortThatIsTakenIsAnErrorButAPreferredOneGivesWay() {
    assertThatThrownBy(() -> WebServer.on("127.0.0.1", port))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("port " + port);
    try (Dashboard other = new Dashboard(WebServer.preferring("127.0.0.1", port))) {
      assertThat(other.url()).startsWith("http://127.0.0.1:").isNotEqualTo(dashboard.url());
    }
  }

  @Test
  void anInstanceThatIsStartingIsAliveButNotReady() throws Exception {
    assertThat(Web.get(dashboard.url() + "health/alive").statusCode()).isEqualTo(200);
    assertThat(Web.get(dashboard.url() + "health/ready").statusCode()).isEqualTo(503);
    assertThat(Web.get(dashboard.url() + "health").body())
        .isEqualTo("{\"alive\":true,\"ready\":false,\"state\":\"STARTING\"}\n");
    assertThat(Web.get(dashboard.url() + "api/estimate").statusCode()).isEqualTo(503);
  }

  @Test
  void itServesOnlyItsRoutesAndOnlyForReading() throws Exception {
    assertThat(Web.get(dashboard.url() + "ui/version.properties").statusCode()).isEqualTo(404);
    assertThat(Web.send("POST", dashboard.url(), "").statusCode()).isEqualTo(405);
    assertThat(Web.send("HEAD", dashboard.url(), "").statusCode()).isEqualTo(200);
  }

  @Test
  void somethingElseAtAPeersAddressIsNotTakenForThePeer() {
    assertThat(ask().problem()).contains("HTTP 503");
    server.route(InstanceView.PATH, query -> Reply.json(200, Map.of("hello", 1)));
    assertThat(ask().problem()).contains("not lstrack");
    server.route(
        InstanceView.PATH,
        query -> Reply.json(200, new InstanceView("other", "", 0, List.of(), 0, null, null)));
    assertThat(ask().problem()).contains("another tracker");
  }

  @Test
  void aQueryRunsOnlyOnRequestAndCallersShareIt() {
    AtomicInteger looks = new AtomicInteger();
    CompletableFuture<Void> gate = new CompletableFuture<>();
    Executor held = gate::thenRun;
    Sampler<Integer> sampler =
        new Sampler<>(0, looks::incrementAndGet, held, Duration.ofMinutes(1));

    var first = sampler.ask();
    var second = sampler.ask();
    gate.complete(null);

    assertThat(List.of(first.join().value(), second.join().value(), looks.get())).containsOnly(1);
  }

  @Test
  void aQueryThatHangsIsReportedAndHoldsNobodyUp() {
    Sampler<Integer> sampler = new Sampler<>(7, () -> 8, never -> {}, Duration.ofMillis(1));

    Sampler.Sample<Integer> sample = sampler.ask().join();

    assertThat(sample.value()).isEqualTo(7);
    assertThat(sample.problem()).contains("no answer");
  }

  private Peers.Peer ask() {
    return Peers.ask(server.address(), "t", List.of());
  }
}
