package io.lstrack.core.internal.protocol.exchange;

import io.lstrack.core.internal.support.ByteWriter;

/**
 * Says that an exchange's portions hold pieces of factors in place of estimates.
 *
 * @param numbers how many the sender has in this exchange
 */
public record Spread(int numbers) implements Note {
  static final int KIND = 3;

  /** No sender has more. */
  public static final int MAX_NUMBERS = 40_000;

  @Override
  public int kind() {
    return KIND;
  }

  @Override
  public void write(ByteWriter out) {
    out.putInt(numbers);
  }
}
