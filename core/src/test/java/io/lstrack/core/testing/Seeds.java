package io.lstrack.core.testing;

import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Runs a property test on many seeds: one with {@code -Dseed=N}, or more with {@code -Dseeds=N}.
 */
public final class Seeds {
  private Seeds() {}

  public static void forEach(int seeds, Consumer<SplittableRandom> check) {
    Integer only = Integer.getInteger("seed");
    IntStream chosen =
        only != null ? IntStream.of(only) : IntStream.range(0, Integer.getInteger("seeds", seeds));
    chosen
        .parallel()
        .forEach(
            seed -> {
              try {
                check.accept(new SplittableRandom(seed));
              } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("seed " + seed + " fails", e);
              }
            });
  }
}
