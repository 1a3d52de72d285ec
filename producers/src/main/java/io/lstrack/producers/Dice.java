package io.lstrack.producers;

import java.util.SplittableRandom;

/** Random numbers without state: the same key, use and index always give the same one. */
record Dice(long key) {

  static Dice of(long seed, String name) {
    long key = seed;
    for (int i = 0; i < name.length(); i++) {
      key = mix(key, name.charAt(i));
    }
    return new Dice(key);
  }

  /** From 0 up to, but without, 1. */
  double uniform(String use, long index) {
    return stream(use, index).nextDouble();
  }

  /** By Box and Muller's transform, since the JDK's own method differs between versions. */
  double normal(String use, long index) {
    SplittableRandom random = stream(use, index);
    double radius = Math.sqrt(-2 * StrictMath.log(1 - random.nextDouble()));
    return radius * StrictMath.cos(2 * Math.PI * random.nextDouble());
  }

  private SplittableRandom stream(String use, long index) {
    return new SplittableRandom(mix(mix(key, use.hashCode()), index));
  }

  private static long mix(long key, long more) {
    return new SplittableRandom(key).nextLong() ^ more;
  }
}
