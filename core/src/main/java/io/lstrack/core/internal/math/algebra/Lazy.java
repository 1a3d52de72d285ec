package io.lstrack.core.internal.math.algebra;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;

/**
 * A value that is worked out once, when it is first needed. For a large model another core may
 * start on it earlier. The work must have no side effects, so that this changes nothing but the
 * time.
 */
final class Lazy<T> {
  /** Below this many entries, handing the work over costs more than it saves. */
  private static final long LARGE = 10_000;

  private final FutureTask<T> task;

  Lazy(Supplier<T> work) {
    task = new FutureTask<>(work::get);
  }

  /** Starts in the background, if the matrix is large. */
  Lazy<T> startFor(SparseMatrix matrix) {
    if (matrix.entries() >= LARGE) {
      ForkJoinPool.commonPool().execute(task);
    }
    return this;
  }

  T get() {
    // This returns at once if another thread has begun.
    task.run();
    try {
      return task.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while factorising the model", e);
    } catch (ExecutionException e) {
      throw new IllegalStateException("cannot factorise the model: " + e.getCause(), e.getCause());
    }
  }
}
