package io.lstrack.streams.internal.metrics;

import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Everything that an instance is waiting for. Whoever waits says so here, and a wait that lasts
 * some seconds is a stall. A thread that is blocked need not do anything for its wait to become
 * one. It is thread-safe.
 */
public final class Stalls {
  private final Map<Object, Wait> waits = new ConcurrentHashMap<>();

  /** The kinds of waits, each with the time that is still normal for it. */
  public enum Cause {
    /** One of the site's topics has been deleted. */
    TOPIC(0),
    /** The brokers do not answer, or do not replicate. */
    BROKER(3),
    /** The Schema Registry does not answer. */
    REGISTRY(0),
    /** A stream thread is blocked or busy. */
    THREAD(5),
    /** The instance is setting up its topics, joining its group or restoring state. */
    STARTUP(10),
    /** Observations wait on a partition that no instance reads. */
    UNREAD(10),
    /** A router cannot read on, usually behind an open transaction. */
    TRANSACTION(3),
    /** A deadline has passed, but some router has not said that it has come that far. */
    CLOCK(3),
    /** A neighbouring site is silent, and this one has not run out of patience. */
    LINK(2),
    /**
     * An agent lacks a neighbour's portion after the step's deadline, or a neighbouring site has no
     * topics.
     */
    NEIGHBOUR(3),
    /** A reading is held back because its date is far ahead. */
    DATE(3);

    private final long normalMs;

    Cause(int normalSeconds) {
      normalMs = 1_000L * normalSeconds;
    }

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The longest wait of one kind, in words. */
  public record Stall(Cause cause, String description, long ms) {}

  private record Wait(Cause cause, long progress, Supplier<String> description, long sinceNanos) {
    long ms() {
      return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - sinceNanos);
    }
  }

  /** Notes a wait, or that it goes on. */
  public void waiting(Object waiter, Cause cause, Supplier<String> description) {
    waiting(waiter, cause, 0, description);
  }

  /** Notes a wait, which starts afresh whenever its cause or the measure of progress changes. */
  public void waiting(Object waiter, Cause cause, long progress, Supplier<String> description) {
    waits.compute(
        waiter,
        (key, before) -> {
          boolean goesOn = before != null && before.cause == cause && before.progress == progress;
          return new Wait(
              cause,
              progress,
              description,
              before != null && goesOn ? before.sinceNanos : System.nanoTime());
        });
  }

  public void done(Object waiter) {
    waits.remove(waiter);
  }

  /**
   * At most one stall of each kind, in the order of {@link Cause}: likely causes before their
   * effects.
   */
  public List<Stall> current() {
    Map<Cause, Wait> longest = new EnumMap<>(Cause.class);
    for (Wait wait : waits.values()) {
      if (wait.ms() >= wait.cause.normalMs) {
        longest.merge(wait.cause, wait, (one, other) -> one.ms() >= other.ms() ? one : other);
      }
    }
    return longest.values().stream()
        .map(wait -> new Stall(wait.cause, wait.description.get(), wait.ms()))
        .toList();
  }
}
