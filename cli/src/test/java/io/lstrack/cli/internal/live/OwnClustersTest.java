package io.lstrack.cli.internal.live;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Child;
import io.lstrack.schemas.Estimate;
import io.lstrack.testing.Cable;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Three sites in a triangle, each a process on a broker of its own with ACLs, and with clocks that
 * differ by nearly a quarter of the grace. Eight sensors read one level, so each solution is a
 * mean.
 */
@Tag("full")
class OwnClustersTest {
  private static final List<String> SITES = List.of("north", "south", "west");
  private static final Map<String, Long> SKEWS = Map.of("north", 0L, "south", -450L, "west", 450L);
  private static final String SETTINGS =
      """
      name: own
      period: 500ms
      grace: 4s
      patience: 8s
      sites: {north: [a0, a1], south: [a2], west: [a3]}
      """;
  private static final String CLASSIC =
      "law: classic\nrounds-per-step: 3\nstep-size: 0.25\nkp: 1.4\nki: 2\n";

  @TempDir Path folder;
  private final Map<String, SiteBroker> brokers = new TreeMap<>();
  private final Map<String, OwnSite> sites = new TreeMap<>();
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private final AtomicLong nextStep = new AtomicLong();
  private boolean classic;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theOthersGoOnAndAllRejoinWhateverFails(boolean classicLaw) throws Exception {
    classic = classicLaw;
    startAll();
    long first = sites.get("north").tracker.timeline().stepAt(Instant.now());
    nextStep.set(first);
    ScheduledFuture<?> sensors =
        clock.scheduleAtFixedRate(this::send, 0, 500, TimeUnit.MILLISECONDS);
    awaitTogether();

    sites.get("west").instance().close();
    awaitWithout("west");
    sites.get("west").start();
    awaitTogether();

    brokers.get("south").kill();
    awaitWithout("south");
    brokers.get("south").start(SKEWS.get("south"));
    awaitTogether();

    sites.get("north").instance().signal("STOP");
    awaitWithout("north");
    sites.get("north").instance().signal("CONT");
    awaitTogether();

    // West cannot read from north, and has no link to south at all.
    List<Cable> cut =
        List.of(cable("north", "west"), cable("south", "west"), cable("west", "south"));
    cut.forEach(cable -> cable.setCut(true));
    awaitWithout("west");
    awaitSettled("west", List.of("north", "south"));
    cable("north", "west").setDelay(Duration.ofMillis(30));
    cut.forEach(cable -> cable.setCut(false));
    awaitTogether();

    assertThat(sensors.isDone()).as("the sensors have failed").isFalse();
    clock.shutdown();
    assertThat(clock.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    for (OwnSite site : sites.values()) {
      checkEstimates(site, first);
      checkWhereTheReadingsAre(site, first);
      assertThat(site.instance().err()).doesNotContain("The clock of site");
    }
    checkThatALargerSkewIsReported();
  }

  @AfterEach
  void stopAll() throws Exception {
    clock.shutdownNow();
    for (OwnSite site : sites.values()) {
      System.out.println(site.site.name() + " has logged:\n" + site.instance().err());
      site.close();
    }
    for (SiteBroker broker : brokers.values()) {
      broker.close();
    }
  }

  private void startAll() throws Exception {
    Files.writeString(
        folder.resolve("model.csv"),
        IntStream.range(0, 8)
            .mapToObj(sensor -> "s%d,a%d,1\n".formatted(sensor, sensor / 2))
            .collect(Collectors.joining("", "sensor,agent,level\n", "")));
    for (String name : SITES) {
      brokers.put(name, new SiteBroker(folder.resolve(name), name, SITES));
      brokers.get(name).start(SKEWS.get(name));
    }
    for (SiteBroker broker : brokers.values()) {
      broker.awaitReady();
    }
    for (String name : SITES) {
      sites.put(name, new OwnSite(folder, name, SETTINGS + (classic ? CLASSIC : ""), brokers));
    }
  }

  private void send() {
    long step = nextStep.getAndIncrement();
    sites.values().forEach(site -> site.send(step, this::reading));
  }

  /** The classic law gets readings that stay, so that it can settle. */
  private double reading(String sensor, long step) {
    return new SplittableRandom(sensor.hashCode() + (classic ? 0 : 1_000 * step)).nextDouble(1, 9);
  }

  /** The cable by which a neighbour reads from a site. */
  private Cable cable(String site, String neighbour) {
    return brokers.get(site).cableOf(neighbour);
  }

  private void awaitTogether() throws Exception {
    for (String site : SITES) {
      awaitSettled(site, List.of());
    }
  }

  private void awaitWithout(String lost) throws Exception {
    for (String site : SITES) {
      if (!site.equals(lost)) {
        awaitSettled(site, List.of(lost));
      }
    }
  }

  /** Waits for a step that is still to be sent, with the solution over all but these sites. */
  private void awaitSettled(String site, List<String> absent) throws Exception {
    long step = nextStep.get();
    List<String> missing = absent.stream().flatMap(it -> sites.get(it).sensors()).sorted().toList();
    Live.await(
        site + " has the solution without " + absent,
        () ->
            sites
                .get(site)
                .latest()
                .filter(it -> it.getStep() >= step && it.getAbsentSites().equals(absent))
                .filter(it -> it.getMissing().equals(missing) && error(it) < 1e-3)
                .isPresent());
  }

  private double error(Estimate estimate) {
    double mean =
        IntStream.range(0, 8)
            .mapToObj(sensor -> "s" + sensor)
            .filter(sensor -> !estimate.getMissing().contains(sensor))
            .mapToDouble(sensor -> reading(sensor, estimate.getStep()))
            .average()
            .orElseThrow();
    return Math.abs(estimate.getValues().get("level") - mean);
  }

  private void checkEstimates(OwnSite site, long first) throws Exception {
    List<Long> steps = LongStream.range(first, nextStep.get()).boxed().toList();
    Live.await(
        site.site.name() + " has published every step",
        () ->
            site.latest().isPresent()
                && site.estimates.size() >= steps.size() * site.site.agents().size());
    for (String agent : site.site.agents()) {
      assertThat(site.estimates.stream().filter(it -> it.getAgent().equals(agent)))
          .map(Estimate::getStep)
          .isEqualTo(steps);
    }
    assertThat(site.estimates)
        .allMatch(it -> classic || error(it) < 1e-14, "the mean of the readings not named")
        .allMatch(
            it -> site.sensors().noneMatch(it.getMissing()::contains), "with its own readings");
  }

  /** Searches every log of each broker for a site's readings, as JSON and the journal hold them. */
  private void checkWhereTheReadingsAre(OwnSite site, long first) throws IOException {
    List<String> forms = new ArrayList<>();
    for (long step = first; step < nextStep.get(); step += classic ? Integer.MAX_VALUE : 1) {
      for (String sensor : site.sensors().toList()) {
        double value = reading(sensor, step);
        forms.add(Double.toString(value).substring(0, 12));
        forms.add(new String(ByteBuffer.allocate(8).putDouble(value).array(), ISO_8859_1));
      }
    }
    for (String name : SITES) {
      StringBuilder disk = new StringBuilder();
      try (Stream<Path> files = Files.walk(brokers.get(name).folder)) {
        for (Path segment : files.filter(it -> it.toString().endsWith(".log")).toList()) {
          disk.append(new String(Files.readAllBytes(segment), ISO_8859_1));
        }
      }
      assertThat(forms.stream().filter(disk.toString()::contains).count())
          .as("the readings of %s on the broker of %s", site.site.name(), name)
          .isEqualTo(name.equals(site.site.name()) ? forms.size() : 0);
    }
  }

  private void checkThatALargerSkewIsReported() throws Exception {
    brokers.get("west").kill();
    brokers.get("west").start(5_000);
    Child north = sites.get("north").instance();
    north.await(() -> north.err().matches("(?s).*The clock of site west is \\d{4} ms ahead.*"));
  }
}
