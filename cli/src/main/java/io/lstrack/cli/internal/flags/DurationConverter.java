package io.lstrack.cli.internal.flags;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.input.text.Durations;
import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Lets every flag take a duration the way {@code tracker.yaml} does, such as {@code 10s}. */
public final class DurationConverter implements ITypeConverter<Duration> {
  @Override
  public Duration convert(String text) {
    try {
      return Durations.parse(text);
    } catch (BadInputException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }
}
