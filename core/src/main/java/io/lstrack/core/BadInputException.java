package io.lstrack.core;

/** A fault that the user can mend. The message names the place and the cause, and stands alone. */
public class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Creates the error with the one message that the user will see. */
  public BadInputException(String message) {
    super(message);
  }

  /** Creates the error and keeps the failure that revealed it. */
  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
