package io.lstrack.core.internal.input;

import io.lstrack.core.BadInputException;

/** A bad setting. It knows its key, so that a file's reader can add the line. */
public final class SettingException extends BadInputException {
  private static final long serialVersionUID = 1L;

  private final String key;
  private final String item;

  public SettingException(String key, String cause) {
    this(key, "", cause);
  }

  /** A fault in one item of a setting: a position in its list, from 0, or a key of its map. */
  public SettingException(String key, String item, String cause) {
    super(key + ": " + cause);
    this.key = key;
    this.item = item;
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

  /** The item at fault, or the empty string if it is the setting as a whole. */
  public String item() {
    return item;
  }
}
