package io.lstrack.cli.internal.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Child;
import java.nio.file.Files;
import java.nio.file.Path;

/** The archive that this build has made. */
final class Archive {
  private Archive() {}

  /** Unpacks it as the Dockerfile does, and returns the folder. */
  static Path unpack(Path home) throws Exception {
    Files.createDirectories(home);
    String archive = System.getProperty("archive");
    assertThat(Child.run(home, "tar", "-xzf", archive, "--strip-components=1").lines()).isEmpty();
    return home;
  }
}
