package io.lstrack.cli.internal.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Child;
import io.lstrack.cli.internal.Outcome;
import io.lstrack.cli.internal.Parcels;
import io.lstrack.embedded.internal.EmbeddedCluster;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The unpacked archive, as real processes. */
@Tag("full")
class ArchiveIT {
  private static Path home;
  private static Path lstrack;

  @TempDir Path folder;

  @BeforeAll
  static void unpack(@TempDir Path outside) throws Exception {
    home = Archive.unpack(outside.resolve("with space"));
    lstrack = Files.createSymbolicLink(outside.resolve("link"), Path.of("with space/bin/lstrack"));
  }

  @Test
  void runsTheDemoWithoutAJdksTools() throws Exception {
    String runtime =
        ModuleFinder.ofSystem().findAll().stream()
            .map(module -> module.descriptor().name())
            .filter(
                name ->
                    !name.matches(
                        "jdk\\.(attach|compiler|editpad|hotspot.*|internal.*|incubator.*|j(?!fr).*)"))
            .collect(Collectors.joining(","));
    Map<String, String> options =
        Map.of("JAVA_OPTS", "--limit-modules " + runtime + " -Djava.io.tmpdir=" + folder);

    try (Child demo =
        new Child(folder, options, lstrack, "demo", "--http-port", 0, "--duration", "3s")) {
      assertThat(String.join("\n", demo.finish().lines())).contains("calibrated", "classic");
    }
    assertThat(folder).isDirectoryNotContaining("glob:**/lstrack-*");
    assertThat(home.resolve("LICENSE")).content().contains("Apache License");
  }

  @Test
  void theBrokerKeepsRecordsAndSchemasThroughKillNine() throws Exception {
    Path tracker = Parcels.write(folder, "kept", "grace: 100ms");
    List<Object> broker =
        List.of(lstrack, "broker", "--port", 0, "--registry-port", 0, "--data-dir", "data");
    try (Child first = new Child(folder, Map.of(), broker);
        Child send =
            new Child(folder, Map.of(), lstrack, "send", tracker, "-", addressesOf(first))) {
      assertThat(send.given("step,left,right,both\n1,1,2,6\n").finish().lines()).isEmpty();
    }

    try (Child second = new Child(folder, Map.of(), broker)) {
      List<Object> cluster = addressesOf(second);
      try (Child app =
              new Child(
                  folder,
                  Map.of(),
                  lstrack,
                  "run",
                  tracker,
                  "--state-dir",
                  "state",
                  "--http-port",
                  0,
                  cluster);
          Child watch =
              new Child(folder, Map.of(), lstrack, "watch", tracker, "--from-beginning", cluster)) {
        app.await(() -> watch.out().lines().count() == 3);

        assertThat(watch.stop().out()).contains("1970-01-01T00:00:01Z,shop,partial,");
      }
    }
  }

  @Test
  void aTemporaryBrokerLeavesNothingAfterSigterm() throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    Map<String, String> options = Map.of("JAVA_OPTS", "-Djava.io.tmpdir=" + temporary);
    try (Child broker =
        new Child(folder, options, lstrack, "broker", "--port", 0, "--registry-port", 0)) {
      addressesOf(broker);
      assertThat(temporary).isNotEmptyDirectory();

      assertThat(broker.stop().err()).hasLineCount(1);
      assertThat(temporary).isEmptyDirectory();
    }
  }

  @Test
  void aReplayEndsWithoutATraceOfItsBroker() throws Exception {
    Path example = home.resolve("examples/quickstart");
    Map<String, String> options = Map.of("JAVA_OPTS", "-Djava.io.tmpdir=" + folder);
    try (Child replay =
        new Child(example, options, lstrack, "replay", "tracker.yaml", "readings.csv")) {
      Outcome outcome = replay.finish();

      assertThat(outcome.lines()).hasSizeGreaterThan(1);
      assertThat(outcome.err()).doesNotContain("\tat ", "WARNING:");
      assertThat(folder).isEmptyDirectory();
    }
  }

  @Test
  void aFolderWithAnAccentIsFoundWithoutALocale() throws Exception {
    String script =
        "d=$(printf 'd\\303\\251p\\303\\264t'); cp -r \"$1/examples/quickstart\" $d &&"
            + " \"$1/bin/lstrack\" check $d/tracker.yaml; s=$?; rm -r $d; exit $s";
    try (Child check = new Child(folder, Map.of("LC_ALL", "C"), "sh", "-c", script, "sh", home)) {
      assertThat(check.finish().lines()).first().asString().startsWith("Tracker quickstart");
    }
  }

  @Test
  void aClosedPipeIsQuietButAFullDiskIsNot() throws Exception {
    Path tracker = Parcels.write(folder, "pipe", "kafka: {format: json}");
    try (EmbeddedCluster cluster = EmbeddedCluster.temporary()) {
      List<Object> watch =
          List.of(lstrack, "watch", tracker, "--bootstrap-server", cluster.bootstrapServers());

      assertThat(Child.run(folder, "bash", "-c", "set -o pipefail; \"$@\" | true", "-", watch))
          .isEqualTo(new Outcome(0, "", ""));
      assertThat(Child.run(folder, "bash", "-c", "\"$@\" >/dev/full", "-", watch).failure(1))
          .startsWith("lstrack: cannot write to standard output");
    }
  }

  @Test
  void bashCompletesACommand() throws Exception {
    String script =
        "source <(\"$1\" completion); COMP_LINE='lstrack wa' COMP_WORDS=(lstrack wa) COMP_CWORD=1;"
            + " _complete_lstrack; echo \"${COMPREPLY[@]}\"";

    assertThat(Child.run(folder, "bash", "-c", script, "-", lstrack).lines())
        .containsExactly("watch");
  }

  @ParameterizedTest
  @CsvSource({"-Xmx32m, -XX:+AlwaysPreTouch", "-XX:-AlwaysPreTouch, -XX:-AlwaysPreTouch"})
  void runTouchesItsHeapUnlessToldNotTo(String given, String inForce) throws Exception {
    Map<String, String> options = Map.of("JAVA_OPTS", "-XX:+PrintCommandLineFlags " + given);
    try (Child child = new Child(folder, options, lstrack, "run", "--help")) {
      Outcome outcome = child.finish();

      assertThat(outcome.lines().get(0)).contains(inForce);
      assertThat(outcome.err()).isEmpty();
    }
  }

  @Test
  void aWrongJavaHomeIsNamed() throws Exception {
    try (Child child =
        new Child(folder, Map.of("JAVA_HOME", folder.toString()), lstrack, "--version")) {
      assertThat(child.finish().failure(1)).contains(folder + "/bin/java");
    }
  }

  private List<Object> addressesOf(Child broker) throws Exception {
    broker.await(() -> broker.out().lines().count() == 2);
    return List.of("--command-config", Files.writeString(folder.resolve("cluster"), broker.out()));
  }
}
