package io.lstrack.cli.internal.dashboard;

import io.lstrack.cli.internal.Secrets;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Looks at something costly for any number of askers. It looks only when asked, one look at a time,
 * and rests after each for several times as long as the look took.
 *
 * @param <T> what it sees
 */
final class Sampler<T> {
  private static final Duration LEAST_REST = Duration.ofMillis(100);
  private static final Duration MOST_REST = Duration.ofSeconds(2);
  private static final int REST_PER_WORK = 5;

  /**
   * What was last seen.
   *
   * @param problem why the latest look failed, if it did; the value is then an older one
   */
  record Sample<T>(T value, @Nullable String problem) {}

  private final Supplier<T> source;
  private final Executor executor;
  private final Duration patience;
  private CompletableFuture<Sample<T>> look;
  private T last;
  private long restUntilNanos = System.nanoTime();

  /** Lets an asker wait at most for {@code patience}. */
  Sampler(T initial, Supplier<T> source, Executor executor, Duration patience) {
    this.source = source;
    this.executor = executor;
    this.patience = patience;
    last = initial;
    look = CompletableFuture.completedFuture(new Sample<>(initial, null));
  }

  /** The answer comes in time, and never as an exception. */
  synchronized CompletableFuture<Sample<T>> ask() {
    if (look.isDone() && System.nanoTime() - restUntilNanos >= 0) {
      look = CompletableFuture.supplyAsync(this::take, executor);
    }
    Sample<T> overdue = new Sample<>(last, "no answer within " + patience.toSeconds() + " s");
    return look.copy().completeOnTimeout(overdue, patience.toMillis(), TimeUnit.MILLISECONDS);
  }

  private Sample<T> take() {
    long startNanos = System.nanoTime();
    try {
      return finish(source.get(), null, startNanos);
    } catch (RuntimeException e) {
      String problem = Objects.requireNonNullElse(e.getMessage(), e.toString());
      return finish(null, Secrets.hide(problem), startNanos);
    }
  }

  private synchronized Sample<T> finish(
      @Nullable T seen, @Nullable String problem, long startNanos) {
    long now = System.nanoTime();
    long rest = Math.max(LEAST_REST.toNanos(), REST_PER_WORK * (now - startNanos));
    restUntilNanos = now + Math.min(rest, MOST_REST.toNanos());
    last = seen != null ? seen : last;
    return new Sample<>(last, problem);
  }
}
