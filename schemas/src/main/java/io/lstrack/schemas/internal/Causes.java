package io.lstrack.schemas.internal;

/** Shortens text from libraries and servers for use in our error messages. */
public final class Causes {
  private static final int MAX_LENGTH = 200;

  private Causes() {}

  /** What a failure says about itself, or else its kind. */
  public static String of(Throwable failure) {
    String message = failure.getMessage();
    return message == null ? failure.getClass().getSimpleName() : excerpt(message);
  }

  /** The start of a text, on one line. */
  static String excerpt(String text) {
    String start = text.length() > MAX_LENGTH ? text.substring(0, MAX_LENGTH) + "..." : text;
    return start.replaceAll("[\\p{Cc}\\s]+", " ");
  }
}
