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
    Outcome outcome = Outcome.of("simulate", arguments.subList(0, arguments.size() - 2));

    assertThat(outcome.err()).contains("no sensors of site store", "simulate --with");
  }

  @Test
  void aFileWithOtherSettingsIsNamedWithWhatDiffers() throws IOException {
    Files.writeString(folder.resolve("lab.yaml"), "grace: 7s\n", StandardOpenOption.APPEND);

    assertThat(Outcome.of("simulate", arguments).err())
        .contains("tracker 2 has other settings: grace (7000ms here");
  }

  @Test
  void checkSaysWhatOneFileCan() {
    assertThat(Outcome.of("check", folder.resolve("hall.yaml")).out())
        .contains("lacks the rows of these sites: lab, office, store", "3 sensors, rank 3 (full)");
  }
}
