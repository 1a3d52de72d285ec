package io.lstrack.core;

import io.lstrack.core.internal.input.SettingException;
import io.lstrack.core.internal.support.Names;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The units in which the classic law works. It runs on each unknown divided by its scale, and is
 * slow unless those quotients move the readings about equally. Estimates keep the model's units.
 */
public sealed interface Scales {

  /** Every scale is 1. */
  static Scales none() {
    return new Stated(Map.of());
  }

  /** The scales that give each weighted column a length of about 1. Needs every site's rows. */
  record Auto() implements Scales {}

  /**
   * Scales that need no rows to be known.
   *
   * @param sizes the typical size by unknown; 1 for an unknown that is left out
   */
  record Stated(Map<String, Double> sizes) implements Scales {
    /** Checks the sizes. */
    public Stated {
      sizes = Collections.unmodifiableMap(new LinkedHashMap<>(sizes));
      sizes.forEach(
          (unknown, size) -> {
            if (!(size > 0 && Double.isFinite(size))) {
              throw new SettingException(
                  "scales", unknown, "the scale of " + Names.quote(unknown) + " must be positive");
            }
          });
    }
  }
}
