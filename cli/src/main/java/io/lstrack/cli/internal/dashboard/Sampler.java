package io.lstrack.cli.internal.dashboard;

import io.lstrack.cli.internal.process.Secrets;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Shares a costly query among any number of callers. It runs only on request and one at a time.
 * After each run, callers get that result for several times as long as the run took.
 *
 * @param <T> the query's result
 */
final class Sampler<T> {
  private static final Duration MIN_PAUSE = Duration.ofMillis(100);
  private static final Duration MAX_PAUSE = Duration.ofSeconds(2);
  private static final int PAUSE_PER_WORK = 5;

  /**
   * The latest result.
   *
   * @param problem why the latest run failed, if it did; the value is then an older one
   */
  record Sample<T>(T value, @Nullable String problem) {}

  private final Supplier<T> source;
  private final Executor executor;
  private final Duration timeout;
  private CompletableFuture<Sample<T>> running;
  private T last;
  private long pauseUntilNanos = System.nanoTime();

  /** A caller gets the last result if the query takes longer than {@code timeout}. */
  Sampler(T initial, Supplier<T> source, Executor executor, Duration timeout) {
    this.source = source;
    this.executor = executor;
    this.timeout = timeout;
    last = initial;
    running = CompletableFuture.completedFuture(new Sample<>(initial, null));
  }

  /**
   * Returns the latest result. The future completes within the time-out, and never with an
   * exception.
   */
  synchronized CompletableFuture<Sample<T>> ask() {
    if (running.isDone() && System.nanoTime() - pauseUntilNanos >= 0) {
      running = CompletableFuture.supplyAsync(this::take, executor);
    }
    Sample<T> overdue = new Sample<>(last, "no answer within " + timeout.toSeconds() + " s");
    return running.copy().completeOnTimeout(overdue, timeout.toMillis(), TimeUnit.MILLISECONDS);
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
    long pause = Math.max(MIN_PAUSE.toNanos(), PAUSE_PER_WORK * (now - startNanos));
    pauseUntilNanos = now + Math.min(pause, MAX_PAUSE.toNanos());
    last = seen != null ? seen : last;
    return new Sample<>(last, problem);
  }
}
