package io.lstrack.core.internal.files;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.Names;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A habit that holds throughout a file, such as its decimal mark. The user may state it. Otherwise
 * any cell that can be read in only one way settles it, wherever that cell is, and a cell that
 * shows another habit is an error.
 */
final class Convention<T extends Enum<T>> {
  private final String subject;
  private final String advice;
  private final Function<String, @Nullable T> shownBy;
  private final Survey survey;
  private @Nullable T settled;
  private @Nullable String witness;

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

  /** The habit, if it is settled by now. */
  @Nullable T known() {
    return settled;
  }

  private T shown(T habit, String cell) {
    if (settled == null) {
      settled = habit;
      witness = cell;
    } else if (!settled.equals(habit)) {
      throw new BadInputException(
          "%s does not fit the %s '%s', which %s"
              .formatted(
                  Names.quote(cell),
                  subject,
                  Words.of(settled),
                  witness == null ? "was stated" : Names.quote(witness) + " shows"));
    }
    return habit;
  }

  /** How to read a cell. */
  T of(String cell) {
    T habit = shownBy.apply(cell);
    if (habit != null) {
      return shown(habit, cell);
    }
    if (settled == null) {
      witness = survey.first(other -> shownBy.apply(other) != null);
      settled = witness == null ? null : shownBy.apply(witness);
    }
    if (settled == null) {
      throw new BadInputException(
          "%s is ambiguous, and nothing else in the file shows the %s; %s"
              .formatted(Names.quote(cell), subject, advice));
    }
    return settled;
  }
}
