package io.lstrack.core.internal.protocol.exchange;

import io.lstrack.core.internal.support.ByteWriter;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Numbers a site's routers, of which each partition of each input topic has one. On the
 * observations topic the number is the partition's. On a source topic it also holds a digest of the
 * topic's id, so it stays when other sources come and go, and changes when the topic is made anew.
 */
public final class Routers {
  public static final int MAX_SOURCE_PARTITIONS = 1 << 12;

  /** No router of a source has a lower number. */
  public static final int FIRST_ON_SOURCE = 1 << 30;

  private Routers() {}

  /** The router of a source's partition 0, which is not among those that are taken. */
  public static int firstOfSource(String topicId, Collection<Integer> taken) {
    int digest = (int) new ByteWriter().putString(topicId).digest();
    int first = FIRST_ON_SOURCE | (digest & (FIRST_ON_SOURCE - MAX_SOURCE_PARTITIONS));
    return taken.contains(first) ? firstOfSource(topicId + "'", taken) : first;
  }

  public static boolean isOnSource(int router) {
    return router >= FIRST_ON_SOURCE;
  }

  public static int partitionOf(int router) {
    return isOnSource(router) ? router % MAX_SOURCE_PARTITIONS : router;
  }

  /** The router of partition 0 of the same topic. */
  public static int firstOf(int router) {
    return router - partitionOf(router);
  }

  /** All routers of some topics, which are given by their last ones. */
  public static IntStream upTo(List<Integer> lasts) {
    return lasts.stream().flatMapToInt(last -> IntStream.rangeClosed(firstOf(last), last));
  }
}
