package io.lstrack.cli.internal.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.lstrack.cli.internal.Child;
import java.nio.file.Files;
import java.nio.file.Path;

/** An earlier release, built from the git history and kept in {@code target}. */
final class Release {
  private static final Path ROOT = Path.of("..");

  private Release() {}

  /**
   * The launcher of the release at a commit. A history without that commit, such as a shallow
   * clone's, skips the test, but fails it if the variable {@code CI} is set.
   */
  static Path launcher(String commit) throws Exception {
    Path home = Path.of("target", "release-" + commit).toAbsolutePath();
    if (!Files.isDirectory(home)) {
      unpack(commit, home);
    }
    Path launcher = home.resolve("lstrack");
    // The launcher builds on its first use.
    assertThat(Child.run(home, launcher, "--version").lines()).hasSize(1);
    return launcher;
  }

  private static void unpack(String commit, Path home) throws Exception {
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
