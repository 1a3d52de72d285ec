package io.lstrack.benchmarks.kafka;

import io.lstrack.core.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/**
 * A temporary folder with tracker.yaml, model.csv, readings.csv and expected.csv, which may be
 * changed. The files are plain CSV, without quotes.
 */
record ReferenceCase(Path folder) implements AutoCloseable {

  static ReferenceCase empty() throws IOException {
    return new ReferenceCase(Files.createTempDirectory("lstrack-case-"));
  }

  static ReferenceCase copyOf(Path original) throws IOException {
    List<Path> files =
        Stream.of("tracker.yaml", "model.csv", "readings.csv", "expected.csv")
            .map(original::resolve)
            .toList();
    for (Path file : files) {
      if (!Files.isReadable(file)) {
        throw new BadInputException("cannot read " + file);
      }
    }
    ReferenceCase copy = empty();
    for (Path file : files) {
      Files.write(copy.folder.resolve(file.getFileName()), Files.readAllBytes(file));
    }
    return copy;
  }

  /** The numbers on a line, after so many other cells. */
  static double[] numbers(String line, int skipped) {
    return Arrays.stream(line.split(",")).skip(skipped).mapToDouble(Double::parseDouble).toArray();
  }

  /** The known answer for each step. */
  List<double[]> expected() throws IOException {
    return Files.readAllLines(folder.resolve("expected.csv")).stream()
        .skip(1)
        .map(line -> numbers(line, 1))
        .toList();
  }

  /** Gives another sigma to all sensors that have the model's smallest. */
  void replaceSmallestSigma(double sigma) throws IOException {
    Path model = folder.resolve("model.csv");
    List<String[]> lines =
        Files.readAllLines(model).stream().map(line -> line.split(",", -1)).toList();
    int column = List.of(lines.get(0)).indexOf("sigma");
    if (column < 0) {
      throw new BadInputException("the case's model.csv has no column sigma");
    }
    List<String[]> rows = lines.subList(1, lines.size());
    double smallest =
        rows.stream().mapToDouble(row -> Double.parseDouble(row[column])).min().orElseThrow();
    for (String[] row : rows) {
      if (Double.parseDouble(row[column]) == smallest) {
        row[column] = Double.toString(sigma);
      }
    }
    Files.write(model, lines.stream().map(cells -> String.join(",", cells)).toList());
  }

  @Override
  public void close() throws IOException {
    Utils.delete(folder.toFile());
  }
}
