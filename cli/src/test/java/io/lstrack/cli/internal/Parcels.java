package io.lstrack.cli.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A tracker that can be solved by hand. With readings left = 1, right = 2 and both = 6, the normal
 * equations are 2 small + large = 7 and small + 2 large = 8, so small = 2 and large = 3.
 */
public final class Parcels {
  private Parcels() {}

  /** Writes the model and a tracker of this name, with more lines of settings. */
  public static Path write(Path folder, String name, String... settings) throws IOException {
    Files.writeString(
        folder.resolve("model.csv"),
        """
        sensor,agent,small,large
        left,shop,1,0
        right,shop,0,1
        both,depot,1,1
        spare,depot,1,-1
        """);
    return Files.writeString(
        folder.resolve(name + ".yaml"),
        "name: " + name + "\nmodel: model.csv\nperiod: 1s\n" + String.join("\n", settings));
  }
}
