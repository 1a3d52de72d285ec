package io.lstrack.core.internal.protocol.driver;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.Rejection;
import io.lstrack.core.internal.protocol.plan.Address;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Where a router or a host puts its output. What goes to one partition must stay in order. */
public interface ProtocolOutput {
  /**
   * Writes a record to an exchange, link or model topic.
   *
   * @param isPortion whether it holds a portion of an estimate, for the metrics
   */
  void send(Address to, byte[] value, boolean isPortion);

  /**
   * Tells that the agents have settled when a change takes effect, after that has been sent.
   *
   * @param time of the first step under the change, or null for the tracker's first step
   */
  void noteSwitch(int revision, @Nullable Instant time);

  void publish(AgentEstimate estimate);

  /** Rejects one reading of the record at an offset of a router's partition. */
  void reject(int router, long offset, Rejection rejection);
}
