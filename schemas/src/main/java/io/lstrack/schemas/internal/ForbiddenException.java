package io.lstrack.schemas.internal;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** As the cause of an outage, says that the registry is up but denies us this call: HTTP 403. */
public final class ForbiddenException extends IOException {
  private static final long serialVersionUID = 1L;

  ForbiddenException(@Nullable Throwable cause) {
    super("HTTP 403", cause);
  }

  /** Whether the outage is in truth such a denial. */
  public static boolean caused(Exception outage) {
    return outage.getCause() instanceof ForbiddenException;
  }
}
