package io.lstrack.core.internal.protocol;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A record on an exchange topic. All times are epoch milliseconds on the broker's clock. */
public sealed interface Message {

  /**
   * The part of an observation that concerns one partition's agents.
   *
   * @param time as the sensor stamped it
   * @param arrival when the observation reached Kafka
   * @param due when it may start a deadline: on arrival, but not before its step's time
   * @param lead how far its step may lie ahead of the others' pace before it is doubted
   * @param sensors ascending {@link SensorId}s
   * @param values one per sensor, with NaN for "not coming"
   */
  record Readings(
      Source source,
      long step,
      long time,
      long arrival,
      long due,
      long lead,
      int[] sensors,
      double[] values)
      implements Message {}

  /**
   * A router's word that it has forwarded everything that arrived before a time.
   *
   * @param router its partition of the observations topic
   * @param routers the number of those partitions
   */
  record Tick(int router, int routers, long time) implements Message {}

  /**
   * Part of an agent's estimate, for all of its neighbours in one partition.
   *
   * @param fingerprint of the settings that all sites share
   * @param exchange counts the sender's exchanges since its first
   * @param part the place among the portions of this exchange
   * @param tally rides on part 0 until all agents must have heard from all
   * @param values at most {@code bandwidth} entries; none in an exchange for the tally alone
   */
  record Portion(
      long fingerprint, int sender, long exchange, int part, @Nullable Tally tally, double[] values)
      implements Message {}

  /**
   * A partition's first word to another site.
   *
   * @param life tells this run of the site from one after a reset
   * @param settings those that all sites share
   */
  record Greeting(String site, String life, Map<String, String> settings) implements Message {}

  /** Says nothing. It is sent to learn the time that the broker stamps on it. */
  record Probe() implements Message {}
}
