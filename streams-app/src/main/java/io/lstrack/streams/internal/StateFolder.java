package io.lstrack.streams.internal;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.internal.input.config.ClientProperties;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/**
 * An instance's local copy of its stores, at {@code <root>/<application id>/instance-<n>/<life>}.
 * Instances that share a root each lock the first free number, so an instance that restarts finds
 * its stores and need not restore them. The life is an id that changes with each reset, and folders
 * of earlier lives are deleted.
 */
public final class StateFolder implements AutoCloseable {
  /**
   * The folders that this process holds or is trying. A second instance in it must not even open
   * their lock files, since closing any channel to a file drops the process's lock on it.
   */
  private static final Set<Path> CLAIMED = ConcurrentHashMap.newKeySet();

  private final Path instance;
  private final Path path;
  private final FileChannel lock;

  private StateFolder(Path instance, String life, FileChannel lock) {
    this.instance = instance;
    this.path = instance.resolve("life-" + life);
    this.lock = lock;
  }

  /**
   * The property {@code state.dir}, or else the user's folder for state. Kafka's default is under
   * /tmp.
   */
  public static Path root(ClientProperties client) {
    if (client.has(StreamsConfig.STATE_DIR_CONFIG)) {
      return Path.of(String.valueOf(client.all().get(StreamsConfig.STATE_DIR_CONFIG)));
    }
    String stateHome = System.getenv("XDG_STATE_HOME");
    return stateHome == null || stateHome.isEmpty()
        ? Path.of(System.getProperty("user.home"), ".local", "state", "lstrack")
        : Path.of(stateHome, "lstrack");
  }

  static StateFolder claim(Path root, Site site, String life) {
    try {
      for (int number = 1; ; number++) {
        Path instance = root.resolve(site.applicationId()).resolve("instance-" + number);
        instance = Files.createDirectories(instance).toRealPath();
        StateFolder folder = tryClaim(instance, life);
        if (folder != null) {
          return folder;
        }
      }
    } catch (IOException e) {
      throw new BadInputException("cannot keep state in " + root + ": " + e, e);
    }
  }

  private static @Nullable StateFolder tryClaim(Path instance, String life) throws IOException {
    if (!CLAIMED.add(instance)) {
      return null;
    }
    FileChannel lock = null;
    StateFolder claimed = null;
    try {
      lock = FileChannel.open(instance.resolve("lock"), CREATE, WRITE);
      if (lock.tryLock() != null) {
        StateFolder folder = new StateFolder(instance, life, lock);
        deleteIn(instance, "life-", folder.path);
        claimed = folder;
      }
      return claimed;
    } finally {
      if (claimed == null) {
        release(instance, lock);
      }
    }
  }

  /** Deletes all of a site's copies under a root, and nothing else there. */
  public static void delete(Path root, Site site) {
    Path folder = root.resolve(site.applicationId());
    try {
      if (Files.isDirectory(folder)) {
        deleteIn(folder, "instance-", folder);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot delete the state in " + folder, e);
    }
  }

  Path path() {
    return path;
  }

  private static void deleteIn(Path folder, String prefix, Path spared) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path entry : entries.toList()) {
        if (entry.getFileName().toString().startsWith(prefix) && !entry.equals(spared)) {
          Utils.delete(entry.toFile());
        }
      }
    }
  }

  @Override
  public void close() {
    release(instance, lock);
  }

  private static void release(Path instance, @Nullable FileChannel lock) {
    Utils.closeQuietly(lock, "lock of " + instance);
    CLAIMED.remove(instance);
  }
}
