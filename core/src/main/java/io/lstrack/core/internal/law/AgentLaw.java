package io.lstrack.core.internal.law;

import io.lstrack.core.internal.ByteReader;
import io.lstrack.core.internal.ByteWriter;

/**
 * One agent's state under a law. A step is {@link #observe}, then {@link #exchanges} times: send
 * some portions of {@link #x} to the neighbours, and {@link #advance} with theirs.
 */
public sealed interface AgentLaw permits ClassicLaw, CalibratedLaw {

  /** Starts a step on the agent's weighted readings, with NaN for a missing one. */
  void observe(double[] readings);

  /** The exchanges of a step. */
  int exchanges();

  /** The first portion that the next exchange sends. */
  int firstPortion();

  /** How many consecutive portions an exchange sends. */
  int portionsPerExchange();

  /** The current estimate, not a copy. */
  double[] x();

  /**
   * Completes an exchange.
   *
   * @param d {@code Σ (x_i − x_l)} over the neighbours {@code l}, valid in the portions sent
   */
  void advance(double[] d);

  /** The 2-norm of {@code d}, as far as it is known, for the current estimate. */
  double disagreement();

  /** Whether one step's rounding errors live on in the next. */
  boolean carriesState();

  /** Forgets all earlier readings. */
  void restart();

  void save(ByteWriter out);

  void load(ByteReader in);
}
