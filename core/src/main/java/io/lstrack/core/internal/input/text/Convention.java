package io.lstrack.core.internal.input.text;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.support.Names;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A way of writing that holds throughout a file, such as its decimal mark. The user may state it.
 * Otherwise any cell that can be read in only one way settles it, wherever that cell is, and a cell
 * that shows another way is an error.
 */
final class Convention<T extends Enum<T>> {
  private final String subject;
  private final String advice;
  private final Function<String, @Nullable T> shownBy;
  private final Survey survey;
  private @Nullable T settled;
  private @Nullable String evidence;

  /** Searches the cells that follow the convention. */
  interface Survey {
    Survey NONE = test -> null;

    @Nullable String first(Predicate<String> test);
  }

  /**
   * Starts from what the user has stated, if anything.
   *
   * @param advice how the user can state it
   * @param shownBy what a cell proves, if anything
   */
  Convention(
      String subject,
      @Nullable T stated,
      String advice,
      Function<String, @Nullable T> shownBy,
      Survey survey) {
    this.subject = subject;
    this.settled = stated;
    this.advice = advice;
    this.shownBy = shownBy;
    this.survey = survey;
  }

  /** The convention, if it is settled by now. */
  @Nullable T known() {
    return settled;
  }

  private T shown(T value, String cell) {
    if (settled == null) {
      settled = value;
      evidence = cell;
    } else if (!settled.equals(value)) {
      throw new BadInputException(
          "%s does not fit the %s '%s', which %s"
              .formatted(
                  Names.quote(cell),
                  subject,
                  Spelling.of(settled),
                  evidence == null ? "was stated" : Names.quote(evidence) + " shows"));
    }
    return value;
  }

  /** How to read a cell. */
  T of(String cell) {
    T value = shownBy.apply(cell);
    if (value != null) {
      return shown(value, cell);
    }
    if (settled == null) {
      evidence = survey.first(other -> shownBy.apply(other) != null);
      settled = evidence == null ? null : shownBy.apply(evidence);
    }
    if (settled == null) {
      throw new BadInputException(
          "%s is ambiguous, and nothing else in the file shows the %s; %s"
              .formatted(Names.quote(cell), subject, advice));
    }
    return settled;
  }
}
