package io.lstrack.core.testing;

import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Runs a property test on many seeds: one with {@code -Dseed=N}, or more with {@code -Dseeds=N}.
 */
public final class Seeds {
  private Seeds() {}

  /**
   * Runs the check on the seeds from 0 up to their usual number, unless a property says otherwise.
   */
  public static Run forEach(int usual, Consumer<SplittableRandom> check) {
    Integer only = Integer.getInteger("seed");
    int count = Integer.getInteger("seeds", usual);
    IntStream chosen = only != null ? IntStream.of(only) : IntStream.range(0, count);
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
    return new Run(only == null && count >= usual);
  }

  /** A run in which every seed has passed. */
  public record Run(boolean includedUsualSeeds) {
    /**
     * Asserts what the seeds must have covered between them. A run of fewer than the usual seeds
     * may miss a rare case, so it skips the assertion.
     */
    public void assertCoverage(Runnable assertion) {
      if (includedUsualSeeds) {
        assertion.run();
      }
    }
  }
}
