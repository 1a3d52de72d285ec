package io.lstrack.core.internal.exchange;

import io.lstrack.core.internal.ByteWriter;

/**
 * Says that an exchange's portions hold pieces of factors in place of estimates.
 *
 * @param numbers how many the sender has in this exchange
 */
public record Spread(int numbers) implements Note {
  /** No sender has more. */
  public static final int MAX_NUMBERS = 40_000;

  @Override
  public void write(ByteWriter out) {
    out.putInt(numbers);
  }
}
