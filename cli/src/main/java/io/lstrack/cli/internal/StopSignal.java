package io.lstrack.cli.internal;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Tells a command of Ctrl-C or SIGTERM, and holds the JVM until the command has cleaned up and
 * closed the signal. Interrupting the command's thread has the same effect.
 */
public final class StopSignal implements AutoCloseable {
  private static final Duration LONGEST_CLEAN_UP = Duration.ofSeconds(30);
  private static final Set<StopSignal> OPEN = ConcurrentHashMap.newKeySet();
  private static final AtomicBoolean HOOKED = new AtomicBoolean();

  private final CountDownLatch raised = new CountDownLatch(1);
  private final CountDownLatch closed = new CountDownLatch(1);

  private StopSignal() {}

  /** Starts listening. Open this first, so that it is closed last. */
  public static StopSignal listen() {
    // Not when the class loads: another hook may be the first to use it, and then it is too late.
    if (!HOOKED.getAndSet(true)) {
      Runtime.getRuntime().addShutdownHook(new Thread(StopSignal::stopCommands, "lstrack-stop"));
    }
    StopSignal signal = new StopSignal();
    OPEN.add(signal);
    return signal;
  }

  /** Raises every signal and waits for the commands. For shutdown hooks that must come after. */
  public static void stopCommands() {
    OPEN.forEach(StopSignal::raise);
    OPEN.forEach(signal -> await(signal.closed, LONGEST_CLEAN_UP));
  }

  /** Asks the command to stop. */
  public void raise() {
    raised.countDown();
  }

  /** Waits at most so long, and says whether the command should stop. */
  public boolean await(Duration longest) {
    if (await(raised, longest)) {
      raise();
    }
    return raised.getCount() == 0;
  }

  /** Waits until the command should stop. */
  public void await() {
    await(Duration.ofNanos(Long.MAX_VALUE));
  }

  @Override
  public void close() {
    closed.countDown();
    OPEN.remove(this);
  }

  // The interrupt is used up here, or it would break off the clean-up that it asks for.
  private static boolean await(CountDownLatch latch, Duration longest) {
    try {
      return latch.await(longest.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      return true;
    }
  }
}
