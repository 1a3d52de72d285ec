package io.lstrack.cli.internal.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Outcome;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InitTest {
  @TempDir Path folder;

  @Test
  void theFlagsReachTheImporterAndTheFileNamesTheTracker() throws IOException {
    Path list =
        Files.write(
            folder.resolve("my stations.csv"),
            "station;x;y\nЖ;1,000;0\nb;3,000;0".getBytes("windows-1251"));

    Outcome.of(
            "init",
            list,
            "--dir",
            folder,
            "--agents",
            1,
            "--degree",
            1,
            "--decimal-mark",
            "comma",
            "--encoding",
            "windows-1251",
            "--period",
            "4Hz")
        .lines();

    Tracker tracker = Tracker.load(folder.resolve("tracker.yaml"));
    assertThat(tracker.name()).isEqualTo("my-stations");
    assertThat(tracker.timeline().periodMs()).isEqualTo(250);
    assertThat(tracker.model().sensors())
        .contains(new Sensor("Ж", "sector1", 1, Map.of("level", 1.0, "east", -1.0)));
    assertThat(tracker.model().agents()).hasSize(1);
  }

  @Test
  void zeroInjectionsAreForGridsOnly() throws IOException {
    Path list = Files.writeString(folder.resolve("list.csv"), "station,x,y\na,0,0");

    assertThat(Outcome.of("init", list, "--dir", folder, "--zero-injections").failure(2))
        .endsWith("--zero-injections is for MATPOWER cases only");
  }

  @Test
  void overwritesOnlyWhenForcedAndNeverItsInput() throws IOException {
    Path list = Files.writeString(folder.resolve("model.csv"), "station,x,y\na,0,0");
    Path out = folder.resolve("out");
    Outcome.of("init", list, "--dir", out, "--name", "first").lines();

    assertThat(Outcome.of("init", list, "--dir", out).failure(2)).contains("--force");
    assertThat(Tracker.load(out.resolve("tracker.yaml")).name()).isEqualTo("first");
    Outcome.of("init", list, "--dir", out, "--force").lines();
    assertThat(Tracker.load(out.resolve("tracker.yaml")).name()).isEqualTo("model");
    assertThat(Outcome.of("init", list, "--dir", folder, "--force").failure(2))
        .contains("is the file being read");
  }

  @Test
  void aBadPeriodIsBlamedOnItsFlagAndNothingIsWritten() throws IOException {
    Path list = Files.writeString(folder.resolve("list.csv"), "station,x,y\na,0,0");

    assertThat(
            Outcome.of("init", list, "--dir", folder.resolve("out"), "--period", "soon").failure(2))
        .contains("--period", "'soon'");
    assertThat(folder.resolve("out")).doesNotExist();
  }
}
