package io.lstrack.streams.internal;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/**
 * An instance's local copy of its stores, at {@code <root>/<application id>/instance-<n>/<life>}.
 * Instances that share a root each lock the first free number, so a restarted one finds a warm
 * copy. A copy from before a reset has another life, and is deleted.
 */
public final class StateFolder implements AutoCloseable {
  /** Closing any channel to a file drops the process's lock on it, so none may try twice. */
  private static final Set<Path> CLAIMED = ConcurrentHashMap.newKeySet();

  private final Path instance;
  private final Path path;
  private final FileChannel lock;

  private StateFolder(Path instance, String life, FileChannel lock) {
    this.instance = instance;
    this.path = instance.resolve("life-" + life);
    this.lock = lock;
  }

  static StateFolder claim(Path root, Site site, String life) {
    try {
      for (int number = 1; ; number++) {
        Path instance = root.resolve(site.applicationId()).resolve("instance-" + number);
        instance = Files.createDirectories(instance).toRealPath();
        if (CLAIMED.add(instance)) {
          FileChannel lock = FileChannel.open(instance.resolve("lock"), CREATE, WRITE);
          StateFolder folder = new StateFolder(instance, life, lock);
          if (lock.tryLock() != null) {
            folder.deleteOtherLives();
            return folder;
          }
          folder.close();
        }
      }
    } catch (IOException e) {
      throw new BadInputException("cannot keep state in " + root + ": " + e, e);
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

  private void deleteOtherLives() throws IOException {
    deleteIn(instance, "life-", path);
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
    try {
      lock.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      CLAIMED.remove(instance);
    }
  }
}
