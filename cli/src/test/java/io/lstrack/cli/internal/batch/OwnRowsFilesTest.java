package io.lstrack.cli.internal.batch;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Outcome;
import io.lstrack.testing.Live;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The quickstart's four agents, each a site with a file of its own. */
class OwnRowsFilesTest {
  private static final Path QUICKSTART = Live.EXAMPLES.resolve("quickstart");

  @TempDir Path folder;
  private List<Object> arguments;

  @BeforeEach
  void split() throws IOException {
    arguments =
        SiteFiles.split(
            QUICKSTART.resolve("tracker.yaml"), QUICKSTART.resolve("readings.csv"), folder);
  }

  @Test
  void simulateRunsThemTogether() {
    Outcome outcome = Outcome.of("simulate", arguments, "--verify");

    assertThat(outcome.lines()).hasSize(1 + 4 * 60);
    assertThat(outcome.err())
        .contains("49 complete, 11 partial")
        .containsPattern("direct solve: \\d.\\de-1[4-6]");
  }

  @Test
  void aSiteThatNoFileHoldsIsNamed() {
    Outcome outcome = Outcome.of("simulate", arguments.subList(0, arguments.size() - 4));

    assertThat(outcome.err()).contains("these sites: office, store", "simulate --with");
  }

  @Test
  void aFileWithOtherSettingsIsNamedWithWhatDiffers() throws IOException {
    Files.writeString(folder.resolve("lab.yaml"), "grace: 7s\n", StandardOpenOption.APPEND);

    assertThat(Outcome.of("simulate", arguments).err())
        .contains("lab.yaml has other settings: grace (7000ms here");
  }

  @Test
  void checkSaysWhatOneFileCan() {
    assertThat(Outcome.of("check", folder.resolve("hall.yaml")).out())
        .contains("lacks the rows of these sites: lab, office, store", "3 sensors, rank 3 (full)");
  }

  @Test
  void aNameThatTwoSitesUseIsRefused() throws IOException {
    Path model = folder.resolve("lab.csv");
    Files.writeString(model, Files.readString(model).replace("lab1", "hall1"));

    assertThat(Outcome.of("simulate", arguments).err())
        .contains("lab.yaml: agent 'hall' also has a sensor 'hall1'");
  }

  @Test
  void theExampleRuns() {
    Path example = Live.EXAMPLES.resolve("own-rows");
    Outcome outcome =
        Outcome.of(
            "simulate",
            example.resolve("north.yaml"),
            QUICKSTART.resolve("readings.csv"),
            "--with",
            example.resolve("south.yaml"),
            "--verify");

    assertThat(outcome.err()).containsPattern("direct solve: \\d.\\de-1[4-6]");
  }
}
