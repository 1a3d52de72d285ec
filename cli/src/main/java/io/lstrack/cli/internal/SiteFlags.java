package io.lstrack.cli.internal;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which site a command is for, and where its instances keep their local state. */
final class SiteFlags {
  @Option(names = "--site", paramLabel = "S", description = "The site, if the tracker has sites.")
  @Nullable String site;

  @Option(
      names = "--state-dir",
      paramLabel = "D",
      description = "For local state; instances may share it (default: ~/.local/state/lstrack).")
  @Nullable Path stateDir;

  Site site(Tracker tracker) {
    if (site == null && tracker.sites().size() > 1) {
      throw new BadInputException(
          "this tracker has sites, so give --site with one of "
              + tracker.sites().stream().map(Site::name).collect(Collectors.joining(", ")));
    }
    return site == null ? tracker.site() : tracker.site(site);
  }

  Path stateDir() {
    if (stateDir != null) {
      return stateDir;
    }
    String stateHome = System.getenv("XDG_STATE_HOME");
    return stateHome == null || stateHome.isEmpty()
        ? Path.of(System.getProperty("user.home"), ".local", "state", "lstrack")
        : Path.of(stateHome, "lstrack");
  }
}
