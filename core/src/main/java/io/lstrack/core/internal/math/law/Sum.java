package io.lstrack.core.internal.math.law;

import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;

/**
 * The vector that the agents' exchanges have arrived at for one step. Its arrays never change.
 *
 * @param magnitudes by unknown, the largest difference between agents on the way, which bounds the
 *     rounding; empty under the classic law
 * @param disagreement the 2-norm of the summed differences from the neighbours, when it was
 *     measured
 */
public record Sum(double[] x, double[] magnitudes, double disagreement) {
  public void write(ByteWriter out) {
    out.putDoubles(x).putDoubles(magnitudes).putDouble(disagreement);
  }

  public static Sum read(ByteReader in) {
    return new Sum(in.getDoubles(), in.getDoubles(), in.getDouble());
  }
}
