package io.lstrack.cli.internal.flags;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which site a command is for, and where its instances keep their local state. */
public final class SiteFlags {
  @Option(names = "--site", paramLabel = "S", description = "The site, if the tracker has sites.")
  @Nullable String site;

  @Option(
      names = "--state-dir",
      paramLabel = "D",
      description = "For local state; instances may share it (default: ~/.local/state/lstrack).")
  @Nullable Path stateDir;

  public Site site(Tracker tracker) {
    return one(tracker, site);
  }

  /** The site of this name, or without a name the only one. */
  public static Site one(Tracker tracker, @Nullable String site) {
    if (site == null && tracker.sites().size() > 1) {
      throw chooseOne(tracker, "sites");
    }
    return site == null ? tracker.site() : tracker.site(site);
  }

  /** The site of this name, or without a name all sites, which must then share a cluster. */
  public static List<Site> oneOrAll(Tracker tracker, @Nullable String name) {
    if (name == null && !tracker.clusters().isEmpty()) {
      throw chooseOne(tracker, "clusters");
    }
    return name == null ? tracker.sites() : List.of(tracker.site(name));
  }

  private static BadInputException chooseOne(Tracker tracker, String key) {
    return new BadInputException(
        "this tracker has %s, so give --site with one of %s"
            .formatted(
                key, tracker.sites().stream().map(Site::name).collect(Collectors.joining(", "))));
  }

  /** The properties, with the state folder if the flag names one. */
  public ClientProperties addTo(ClientProperties client) {
    return stateDir == null
        ? client
        : client.with(Map.of(StreamsConfig.STATE_DIR_CONFIG, stateDir.toString()));
  }
}
