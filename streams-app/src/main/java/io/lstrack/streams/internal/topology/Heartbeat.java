package io.lstrack.streams.internal.topology;

import io.lstrack.streams.internal.metrics.Stalls;
import java.util.Arrays;

/**
 * Reports a stall when a processor's stream thread stops running its punctuators. The thread's
 * stack trace gives the cause.
 */
final class Heartbeat implements AutoCloseable {
  private final Stalls stalls;
  private long beats;

  Heartbeat(Stalls stalls) {
    this.stalls = stalls;
  }

  void beat() {
    Thread thread = Thread.currentThread();
    stalls.waiting(
        this, Stalls.Cause.THREAD, beats++, () -> "a stream thread is " + activityOf(thread));
  }

  private static String activityOf(Thread thread) {
    StackTraceElement[] stack = thread.getStackTrace();
    for (StackTraceElement frame : stack) {
      String type = frame.getClassName();
      if (type.startsWith("org.apache.kafka.clients.producer.")) {
        return "waiting for the brokers to acknowledge its writes; too few replicas may be in sync";
      } else if (type.startsWith("org.apache.kafka.clients.")) {
        return "waiting for the brokers to answer";
      } else if (type.startsWith("io.lstrack.schemas.")
          || type.equals(RecordCodec.class.getName())) {
        return "waiting for the Schema Registry";
      } else if (type.startsWith("io.lstrack.core.internal.math.algebra.")
          || type.startsWith("io.lstrack.core.internal.protocol.legacy.")) {
        return "factorising the model's rows";
      }
    }
    return "busy in "
        + Arrays.stream(stack)
            .filter(
                frame ->
                    frame.getModuleName() == null && !frame.getClassName().contains("$$Lambda"))
            .findFirst()
            .map(frame -> frame.getClassName() + "." + frame.getMethodName())
            .orElse(thread.getName());
  }

  @Override
  public void close() {
    stalls.done(this);
  }
}
