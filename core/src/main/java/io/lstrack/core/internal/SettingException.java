package io.lstrack.core.internal;

import io.lstrack.core.BadInputException;

/** A bad setting. It knows its key, so that a file's reader can add the line. */
public final class SettingException extends BadInputException {
  private static final long serialVersionUID = 1L;

  private final String key;

  public SettingException(String key, String cause) {
    super(key + ": " + cause);
    this.key = key;
  }

  /** Throws unless the condition holds. */
  public static void require(boolean condition, String key, String cause) {
    if (!condition) {
      throw new SettingException(key, cause);
    }
  }

  /** The key as {@code tracker.yaml} spells it, with a dot between levels. */
  public String key() {
    return key;
  }
}
