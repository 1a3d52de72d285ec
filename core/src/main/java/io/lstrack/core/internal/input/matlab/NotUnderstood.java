package io.lstrack.core.internal.input.matlab;

/** Code is beyond what {@link Script} can run. That matters only if its result is needed. */
final class NotUnderstood extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Where that code is, or 0 for the statement being run. */
  final long line;

  NotUnderstood(String cause) {
    this(0, cause);
  }

  NotUnderstood(long line, String cause) {
    super(cause, null, false, false);
    this.line = line;
  }

  static void unless(boolean understood, String cause) {
    if (!understood) {
      throw new NotUnderstood(cause);
    }
  }

  NotUnderstood at(long statement) {
    return line > 0 ? this : new NotUnderstood(statement, String.valueOf(getMessage()));
  }
}
