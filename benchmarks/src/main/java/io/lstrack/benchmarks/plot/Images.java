package io.lstrack.benchmarks.plot;

import io.lstrack.core.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import picocli.CommandLine.Option;

/** The option that says where an experiment's figures go. */
public final class Images {
  @Option(names = "--images", paramLabel = "FOLDER", description = "Where the figure goes.")
  Path folder = Path.of(System.getProperty("lstrack.root", "."), "docs", "img");

  /** Writes {@code name.png} and says so. */
  public void save(String name, Figure figure) {
    Path file = folder.resolve(name + ".png");
    try {
      Files.createDirectories(folder);
      try (var out = Files.newOutputStream(file)) {
        ImageIO.write(figure.draw(), "png", out);
      }
    } catch (IOException e) {
      throw new BadInputException("cannot write " + file + ": " + e);
    }
    System.out.println("\nWrote " + file);
  }
}
