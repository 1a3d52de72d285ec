package io.lstrack.cli.internal.dashboard;

import io.lstrack.cli.internal.output.Assets;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.support.Names;
import io.lstrack.streams.Stall;
import io.lstrack.streams.TrackerInstance;
import io.lstrack.streams.TrackerTopology;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.streams.KafkaStreams.State;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/** An instance's routes. Those under {@code /ui} are for the page alone, and no promise. */
public final class Dashboard implements AutoCloseable {
  private static final String ESTIMATE = "/api/estimate";
  private static final String METRICS = "/metrics";
  private static final String OUTLINE = "/ui/outline";
  private static final String STATE = "/ui/state";
  private static final int MAX_CHOSEN = 8;

  private final WebServer server;
  private volatile @Nullable TrackerInstance instance;
  private volatile @Nullable Supplier<?> comparison;
  private @Nullable Monitor monitor;
  private volatile Supplier<List<Stall>> stalls = List::of;

  /** Whether to restart an instance, and whether it is at work. */
  record Health(boolean alive, boolean ready, String state) {}

  /** The site's state, and in the demo both laws beside the truth. */
  record Page(Monitor.State state, @Nullable Object laws) {}

  Dashboard(WebServer server) {
    this.server = server;
    server.route("/", query -> Reply.of("text/html", Assets.text("dashboard.html")));
    server.route("/ui/style.css", query -> Reply.of("text/css", Assets.style()));
    server.route(
        "/ui/script.js",
        query -> Reply.of("text/javascript", Assets.script("graph.js", "dashboard.js")));
    server.route("/health", query -> health(Health::ready));
    server.route("/health/alive", query -> health(Health::alive));
    server.route("/health/ready", query -> health(Health::ready));
    for (String path : List.of(ESTIMATE, METRICS, OUTLINE, STATE, InstanceView.PATH)) {
      server.route(path, query -> Reply.error(503, starting()));
    }
    server.start();
  }

  public String url() {
    return "http://" + server.address() + "/";
  }

  /** Adds the demo's plot to the page. */
  public void compare(Supplier<?> rows) {
    comparison = rows;
  }

  /** Starts an instance and shows it, also while it waits for its topics or its neighbours. */
  public TrackerInstance start(Tracker tracker, Site site, ClientProperties given) {
    // The other instances find this one at that address, unless the user states another.
    ClientProperties client =
        ClientProperties.of(Map.of(StreamsConfig.APPLICATION_SERVER_CONFIG, server.address()))
            .with(given.all());
    TrackerTopology app = TrackerTopology.of(tracker, site, client.all());
    Metrics metrics = new Metrics(app);
    server.route(METRICS, query -> metrics.scrape());
    stalls = app::stalls;
    TrackerInstance started = TrackerInstance.start(app);
    try {
      show(tracker, started, client, metrics);
      return started;
    } catch (RuntimeException e) {
      started.close();
      throw e;
    }
  }

  private String starting() {
    return "the instance is starting"
        + stalls.get().stream()
            .map(stall -> "; " + stall.description())
            .collect(Collectors.joining());
  }

  private void show(
      Tracker tracker, TrackerInstance started, ClientProperties client, Metrics metrics) {
    String address = String.valueOf(client.all().get(StreamsConfig.APPLICATION_SERVER_CONFIG));
    Monitor site = new Monitor(tracker, started, client, address);
    metrics.follow(started, site);
    int unknowns = tracker.model().unknowns().size();
    server.route(ESTIMATE, query -> site.estimate(query.get("agent")));
    server.route(STATE, query -> page(site, chosen(query.getOrDefault("unknowns", ""), unknowns)));
    server.route(OUTLINE, query -> Reply.json(200, Outline.of(tracker, started.site())));
    server.route(InstanceView.PATH, query -> Reply.json(200, InstanceView.of(started)));
    monitor = site;
    instance = started;
  }

  private Reply health(Predicate<Health> test) {
    TrackerInstance current = instance;
    Health health = new Health(true, false, "STARTING");
    if (current != null) {
      State state = current.streams().state();
      boolean failed = state == State.PENDING_ERROR || state == State.ERROR;
      health = new Health(!failed, state == State.RUNNING, state.name());
    }
    return Reply.json(test.test(health) ? 200 : 503, health);
  }

  private Reply page(Monitor site, List<Integer> chosen) {
    Monitor.State state = site.state(chosen);
    Supplier<?> rows = comparison;
    return Reply.json(200, new Page(state, rows == null ? null : rows.get()));
  }

  private static List<Integer> chosen(String list, int unknowns) {
    List<Integer> chosen = new ArrayList<>();
    for (String number : list.isEmpty() ? new String[0] : list.split(",", MAX_CHOSEN)) {
      if (!number.matches("\\d{1,9}") || Integer.parseInt(number) >= unknowns) {
        throw new BadInputException(Names.quote(number) + " is not the number of an unknown");
      }
      chosen.add(Integer.parseInt(number));
    }
    return chosen;
  }

  @Override
  public void close() {
    server.close();
    if (monitor != null) {
      monitor.close();
    }
  }
}
