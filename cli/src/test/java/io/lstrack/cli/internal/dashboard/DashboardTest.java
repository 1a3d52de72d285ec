package io.lstrack.cli.internal.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.lstrack.cli.internal.Main;
import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.producers.ObservationProducer;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.TrackerSerdes;
import io.lstrack.streams.TrackerTopics;
import io.lstrack.streams.internal.topology.RecordCodec;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DashboardTest {
  private static final String MODEL =
      """
      sensor,agent,sigma,<i>u</i>
      s1,a,0.1,1
      s2,b,0.1,1
      s3,c,0.1,1
      s4,c,0.1,1
      <b>x</b>,d,0.1,1
      <img src=x>,d,0.1,1
      """;
  private static final String MARKUP =
      "[...document.querySelectorAll('b, i, img')].filter(e => !e.className && e.textContent"
          + " || e.tagName === 'IMG').length";

  private static EmbeddedCluster cluster;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    cluster = EmbeddedCluster.temporary();
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void eitherOfTwoInstancesServesAllAgentsEstimatesAndRejects() throws Exception {
    Path file = tracker("pair", "");
    try (Run first = new Run(cluster, file);
        Run second = new Run(cluster, file)) {
      awaitState(first, DashboardTest::isShared);
      assertThat(Web.get(first.at("api/estimate")).statusCode()).isEqualTo(503);
      send(file, 0, 10);

      for (String agent : new String[] {"a", "d"}) {
        JsonNode estimate =
            Web.await(
                () -> Web.json(second.at("api/estimate?agent=" + agent)),
                it -> it.path("step").asInt() == 9);
        assertThat(estimate.get("agent").asText()).isEqualTo(agent);
        assertThat(estimate.get("status").asText()).isEqualTo("partial");
        assertThat(estimate.get("values").get("<i>u</i>").asDouble()).isCloseTo(9.8, within(1e-9));
      }
      JsonNode state =
          awaitState(
              first,
              it ->
                  it.get("times").size() == 10
                      && it.at("/rejects/reasons/0/count").asInt() == 10
                      && it.get("steps").asDouble() == 10);
      assertThat(state.at("/summary/suspects/0/sensor").asText()).isEqualTo("<b>x</b>");
      assertThat(state.at("/summary/missing")).hasToString("[\"<img src=x>\"]");
      assertThat(state.at("/rejects/reasons/0/reason").asText()).isEqualTo("unknown-sensor");
      assertThat(Web.get(first.at("health")).statusCode()).isEqualTo(200);
      assertThat(Web.get(first.at("api/estimate?agent=nobody")).statusCode()).isEqualTo(404);
      assertThat(Web.get(first.at("ui/state?unknowns=1")).statusCode()).isEqualTo(400);

      String estimates = "lstrack_estimates_total{application=\"pair\"}";
      assertThat(metric(first, estimates) + metric(second, estimates)).isEqualTo(40);
      assertThat(metric(first, "lstrack_estimates_warned_total")).isZero();
      assertThat(metric(first, "lstrack_sensors_missing")).isEqualTo(1);
      String rules = Files.readString(Live.EXAMPLES.resolve("prometheus/alerts.yml"));
      assertThat(Web.get(first.at("metrics")).body())
          .as("the metrics of the alert rules")
          .contains(
              Pattern.compile("(lstrack|process)_(?!link|removed|doubted)\\w+")
                  .matcher(rules)
                  .results()
                  .map(name -> "\n" + name.group() + "{")
                  .toList());
      assertThat(metric(first, "lstrack_estimate_time_seconds")).isEqualTo(9);
      assertThat(metric(first, "lstrack_rejects_total{application=\"pair\",reason=\"late\"}"))
          .isZero();
    }
  }

  /** Two meters agree that 20 flows in and two that 10 flows out, and nothing measures "open". */
  @Tag("full")
  @Test
  void aLeakAndAnUndeterminedUnknownAreNamedInTheMetricsOnThePageAndInTheReport() throws Exception {
    Path file = tracker("leak", "model-columns: {constant: fixed}\nbad-data: {constants: remove}");
    Files.writeString(
        folder.resolve("model.csv"),
        """
        sensor,agent,sigma,fixed,in,out,<i>open</i>
        s1,a,0.1,,1,0,0
        s2,a,0.1,,1,0,0
        s3,b,0.1,,0,1,0
        <b>x</b>,b,0.1,,0,1,0
        node,b,0,0,1,-1,0
        """);
    try (Run run = new Run(cluster, file);
        Browser browser = new Browser(folder);
        var producer = new ObservationProducer(Tracker.load(file), cluster.clientProperties())) {
      awaitState(run, it -> it.at("/instances/0/view/state").asText().equals("RUNNING"));
      producer.send(Instant.EPOCH, Map.of("s1", 20.1, "s2", 19.9, "s3", 10.0, "<b>x</b>", 10.0));
      browser.open(run.at(""));

      Web.await(() -> browser.textOf("undetermined"), it -> it.endsWith(": <i>open</i>"));
      assertThat(browser.textOf("doubted")).endsWith(": node");
      assertThat(browser.evaluate(MARKUP).asInt()).isZero();
      assertThat(metric(run, "lstrack_removed{application=\"leak\",sensor=\"node\"}")).isOne();
      assertThat(metric(run, "lstrack_doubted{application=\"leak\",sensor=\"node\"}")).isOne();
      assertThat(metric(run, "lstrack_constants_doubted")).isOne();
      assertThat(metric(run, "lstrack_unknowns_undetermined")).isOne();

      producer.send(
          Instant.ofEpochSecond(1), Map.of("s1", 10.0, "s2", 10.0, "s3", 10.0, "<b>x</b>", 10.0));

      Web.await(() -> browser.textOf("doubted"), String::isEmpty);
      assertThat(Web.get(run.at("metrics")).body()).doesNotContain("sensor=");
      // The sums are 2 and 0, on 2 and 3 degrees of freedom.
      assertThat(metric(run, "lstrack_chi_squared_per_degree_of_freedom"))
          .isCloseTo(0.4, within(1e-9));

      browser.open(report(file, "step,s1,s2,s3,<b>x</b>\n0,20.1,19.9,10,10\n").toUri().toString());

      assertThat(browser.textOf("open")).contains("<i>open</i>");
      assertThat(browser.textOf("contradicted")).contains("node");
      assertThat(browser.textOf("mean-fit")).contains("per degree of freedom: 1.");
    }
  }

  @Test
  void anAgentsLatestEstimateIsFoundBehindAnotherAgentsRunOfSteps() throws Exception {
    Tracker tracker = Tracker.load(tracker("runs", "kafka: {partitions: 1, format: json}"));
    Site site = tracker.site();
    TrackerTopics.create(tracker, site, cluster.clientProperties());
    List<AgentEstimate> estimates =
        new ArrayList<>(Live.simulate(tracker, Live.readings(tracker, 256)));
    estimates.sort(Comparator.comparing(AgentEstimate::agent));
    Serde<Estimate> json = TrackerSerdes.jsonEstimates(Map.of());
    try (var producer =
        new KafkaProducer<>(
            cluster.clientProperties(), new StringSerializer(), json.serializer())) {
      for (AgentEstimate it : estimates) {
        producer.send(
            new ProducerRecord<>(site.estimatesTopic(), it.agent(), RecordCodec.toRecord(it, "")));
      }
    }

    try (TopicTail tail =
        new TopicTail(site.estimatesTopic(), ClientProperties.of(cluster.clientProperties()))) {
      var latest = new LatestEstimates(site, tail, new Decoder<>(json, any -> true));

      assertThat(latest.get().byAgent().values())
          .extracting(it -> it.estimate().getStep())
          .containsExactly(255L, 255L, 255L, 255L);
    }
  }

  @Tag("full")
  @Test
  void contradictingExactRowsAreShownOnThePageInTheMetricAndInTheReport() throws Exception {
    Path file = tracker("warned", "");
    Files.writeString(folder.resolve("model.csv"), MODEL.replace("0.1", "0"));
    try (Run run = new Run(cluster, file);
        Browser browser = new Browser(folder)) {
      awaitState(run, it -> it.at("/instances/0/view/state").asText().equals("RUNNING"));
      send(file, 0, 3);
      browser.open(run.at(""));

      Web.await(() -> browser.textOf("alerts"), it -> it.matches("(?s)Warning: .*exact.*"));
      Web.await(() -> metric(run, "lstrack_estimates_warned_total"), it -> it == 3 * 4);
      assertThat(browser.evaluate(MARKUP).asInt()).isZero();

      browser.open(report(file).toUri().toString());

      assertThat(browser.textOf("warned")).contains("exact");
    }
  }

  @Test
  @Tag("full")
  void learnsWhoWaitsForWhomFromItsPeersAndSaysWhichItCannotReach() throws Exception {
    Path file = tracker("stuck", "sites: {north: [a, b, c], south: [d]}");
    Tracker tracker = Tracker.load(file);

    try (ServerSocket deaf = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"))) {
      String address = "127.0.0.1:" + deaf.getLocalPort();
      Path config =
          Files.writeString(folder.resolve("deaf.properties"), "application.server=" + address);
      try (Run heard = new Run(cluster, file, "--site=north");
          Run unheard = new Run(cluster, file, "--site=north", "--command-config=" + config);
          ObservationProducer producer =
              new ObservationProducer(tracker, cluster.clientProperties())) {
        Web.await(
            () -> Web.get(heard.at("ui/outline")).body(),
            it -> it.contains("site south has not created stuck.south.exchange"));
        assertThat(
                metric(
                    heard,
                    "lstrack_stall_seconds{application=\"stuck.north\",cause=\"neighbour\"}"))
            .isPositive();
        TrackerTopics.create(tracker, tracker.site("south"), cluster.clientProperties());
        awaitState(unheard, DashboardTest::isShared);
        producer.send(Instant.EPOCH, Map.of("s1", 1.0, "s2", 1.0, "s3", 1.0, "s4", 1.0));

        Map<String, String> chain = Map.of("a", "[\"b\"]", "b", "[\"c\"]", "c", "[\"d\"]");
        awaitState(unheard, it -> waits(it).equals(chain));
        JsonNode peer =
            awaitState(heard, it -> !it.at("/instances/1/assigned").isEmpty()).at("/instances/1");
        assertThat(peer.get("address").asText()).isEqualTo(address);
        assertThat(peer.get("view").isNull()).isTrue();
        assertThat(peer.get("problem").asText()).contains("timed out");
      }
    }
  }

  @Tag("full")
  @Test
  void anOutageOfTheBrokerIsShownAndLeavesTheTimeOfTheLastEstimate() throws Exception {
    Path file = tracker("outage", "");
    EmbeddedCluster doomed = EmbeddedCluster.temporary();
    try (doomed;
        Run run = new Run(doomed, file);
        Browser browser = new Browser(folder)) {
      Tracker tracker = Tracker.load(file);
      TrackerTopics.create(tracker, tracker.site(), doomed.clientProperties());
      Live.send(tracker, doomed.clientProperties(), Collections.nCopies(4, Map.of("s1", 1.0)));
      Live.estimates(tracker, doomed.clientProperties(), 4 * 4);

      doomed.close();

      browser.open(run.at(""));
      Web.await(
          () -> browser.textOf("alerts"), it -> it.matches("(?s).*Stalled for \\S+ s: cannot .*"));
      assertThat(metric(run, "lstrack_stall_seconds{application=\"outage\",cause=\"broker\"}"))
          .isGreaterThan(3);
      assertThat(metric(run, "lstrack_estimate_time_seconds")).isEqualTo(3);
    }
  }

  @Tag("full")
  @Test
  void inABrowserTheChartsAdvanceAndNamesStayText() throws Exception {
    Path file = tracker("seen", "");
    String picture = "document.querySelector('#values canvas')?.toDataURL() ?? ''";
    try (Run run = new Run(cluster, file);
        Browser browser = new Browser(folder)) {
      awaitState(run, it -> it.at("/instances/0/view/state").asText().equals("RUNNING"));
      browser.open(run.at(""));
      send(file, 0, 5);
      Web.await(() -> browser.textOf("chosen"), it -> it.contains("4.8"));
      String before = browser.evaluate(picture).asText();

      send(file, 5, 10);

      Web.await(() -> browser.textOf("chosen"), it -> it.contains("9.8"));
      Web.await(() -> browser.evaluate(picture).asText(), it -> !it.equals(before));
      assertThat(before).startsWith("data:image/png");
      assertThat(browser.textOf("chosen")).contains("<i>u</i>");
      assertThat(browser.textOf("suspects")).contains("<b>x</b>");
      assertThat(browser.textOf("missing")).contains("<img src=x>");
      assertThat(browser.textOf("rejects")).contains("<b>stray</b>");
      assertThat(browser.evaluate(MARKUP).asInt()).isZero();
      assertThat(browser.evaluate("performance.getEntriesByType('resource').map(e => e.name)"))
          .allMatch(name -> name.asText().startsWith(run.at("")));

      browser.open(report(file).toUri().toString());

      assertThat(browser.evaluate("document.querySelectorAll('canvas').length").asInt())
          .isEqualTo(5);
      assertThat(browser.textOf("suspects")).contains("<b>x</b>");
      assertThat(browser.evaluate(MARKUP).asInt()).isZero();
      assertDrawsRoundingErrors(browser, true);
      assertDrawsRoundingErrors(browser, false);
    }
  }

  private static void assertDrawsRoundingErrors(Browser browser, boolean log) throws Exception {
    browser.evaluate(
        "(window.tiny = new Chart('rejects', {log: %s})).show([0, 1000], [%s])"
            .formatted(log, "{label: 'tiny', colour: 'series-0', values: [1e-16, 3e-15]}"));
    String bluePixels =
        "tiny.plot.ctx.getImageData(0, 0, 400, 200).data"
            + ".filter((blue, i, all) => i % 4 === 2 && blue - all[i - 2] > 100).length";
    Web.await(() -> browser.evaluate(bluePixels).asInt(), pixels -> pixels > 200);
  }

  private Path report(Path tracker) throws IOException {
    return report(tracker, "step,s1,s2,s3,<b>x</b>\n0,1,1,1,5\n1,2,2,2,6\n");
  }

  private Path report(Path tracker, String csv) throws IOException {
    Path readings = Files.writeString(folder.resolve("readings.csv"), csv);
    Path page = folder.resolve("report.html");
    PrintWriter unread = new PrintWriter(new StringWriter());
    String[] args = {
      "simulate", tracker.toString(), readings.toString(), "--verify", "--report=" + page
    };
    assertThat(Main.run(unread, unread, args)).isZero();
    return page;
  }

  private Path tracker(String name, String settings) throws IOException {
    Files.writeString(folder.resolve("model.csv"), MODEL);
    return Files.writeString(
        folder.resolve("tracker.yaml"),
        "name: " + name + "\nmodel: model.csv\nperiod: 1s\ngraph: path\ngrace: 300ms\n" + settings);
  }

  /** Four sensors read the step's number, and the fifth reads 4 more, so their mean is 0.8 more. */
  private static void send(Path file, int from, int to) {
    try (ObservationProducer producer =
        new ObservationProducer(Tracker.load(file), cluster.clientProperties())) {
      for (int step = from; step < to; step++) {
        double x = step;
        Map<String, Double> readings =
            new HashMap<>(
                Map.of("s1", x, "s2", x, "s3", x, "s4", x, "<b>x</b>", x + 4, "<b>stray</b>", x));
        readings.put("<img src=x>", null);
        producer.send(Instant.ofEpochSecond(step), readings);
      }
    }
  }

  private static JsonNode awaitState(Run run, Predicate<JsonNode> wanted) throws Exception {
    return Web.await(
        () -> Web.json(run.at("ui/state?unknowns=0")).path("state"),
        it -> it.isObject() && wanted.test(it));
  }

  private static boolean isShared(JsonNode state) {
    boolean shared = state.get("instances").size() == 2;
    for (JsonNode instance : state.get("instances")) {
      shared &=
          instance.at("/view/state").asText().equals("RUNNING")
              && !instance.at("/view/agents").isEmpty();
    }
    return shared;
  }

  private static Map<String, String> waits(JsonNode state) {
    Map<String, String> waits = new HashMap<>();
    for (JsonNode instance : state.get("instances")) {
      for (JsonNode agent : instance.at("/view/agents")) {
        waits.put(agent.get("name").asText(), agent.get("waitingFor").toString());
      }
    }
    return waits;
  }

  private static double metric(Run run, String start) throws Exception {
    String line =
        Web.get(run.at("metrics"))
            .body()
            .lines()
            .filter(it -> it.startsWith(start))
            .findFirst()
            .orElseThrow();
    return Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1));
  }
}
