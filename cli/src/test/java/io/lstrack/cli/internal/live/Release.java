package io.lstrack.cli.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lstrack.cli.internal.Child;
import java.nio.file.Files;
import java.nio.file.Path;

/** An earlier release, built from the git history and kept in {@code target}. */
enum Release {
  V0_1_0("98ac29a2239f25fd88d22bbcd63c8d481a071461"),
  V0_2_0("e22be251aaca6242de2b95d26b224ff3c68af5e9");

  private static final Path ROOT = Path.of("..");

  private final String commit;

  Release(String commit) {
    this.commit = commit;
  }

  /**
   * The launcher of the release. A history without its commit, such as a shallow clone's, skips the
   * test, but fails it if the variable {@code CI} is set.
   */
  Path launcher() throws Exception {
    Path home = Path.of("target", "release-" + commit).toAbsolutePath();
    if (!Files.isDirectory(home)) {
      unpack(home);
    }
    Path launcher = home.resolve("lstrack");
    // The launcher builds on its first use.
    assertThat(Child.run(home, launcher, "--version").lines()).hasSize(1);
    return launcher;
  }

  private void unpack(Path home) throws Exception {
    boolean known = Child.run(ROOT, "git", "cat-file", "-e", commit).status() == 0;
    String absent = "the git history lacks the release " + commit + "; try git fetch --unshallow";
    assumeTrue(known || System.getenv("CI") != null, absent);
    assertThat(known).withFailMessage(absent).isTrue();

    // The folder gets its name only when it is whole.
    Path partial = Files.createTempDirectory(home.getParent(), "unpacking-");
    Path tar = partial.resolve("source.tar");
    assertThat(Child.run(ROOT, "git", "archive", "--output", tar, commit).lines()).isEmpty();
    assertThat(Child.run(partial, "tar", "-xf", tar).lines()).isEmpty();
    Files.move(partial, home);
  }
}
