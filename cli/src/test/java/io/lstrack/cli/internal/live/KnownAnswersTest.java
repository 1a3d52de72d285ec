package io.lstrack.cli.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Outcome;
import io.lstrack.cli.internal.batch.SiteFiles;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.embedded.internal.EmbeddedCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Replays the reference cases that lie beside the checkout, and checks every agent at every step.
 * The bounds are the figures of docs/results.md.
 */
@Tag("full")
class KnownAnswersTest {
  private static final Path DATA = Path.of("../../shared/data");
  @AutoClose private static final EmbeddedCluster CLUSTER = EmbeddedCluster.temporary();

  @ParameterizedTest
  @CsvSource({
    "weather, 6, 6e-15",
    "grid, 6, 6e-15",
    "backbone, 12, 3e-13",
    "grid-large, 16, 5e-11",
    "grid-huge, 16, 2e-15"
  })
  void realReadingsGiveTheLeastSquaresSolution(String name, int agents, double bound)
      throws IOException {
    List<double[]> expected = numbers(Files.readAllLines(DATA.resolve(name + "/expected.csv")), 1);

    List<double[]> actual = replay(name);

    assertThat(actual).hasSize(agents * expected.size());
    for (int row = 0; row < actual.size(); row++) {
      assertThat(relativeError(actual.get(row), expected.get(row / agents)))
          .as("row %d", row)
          .isLessThan(bound);
    }
  }

  @ParameterizedTest
  @CsvSource({"longley, 7e-12", "pontius, 3e-12"})
  void illConditionedRegressionsGetElevenDigitsInEveryCoefficient(String name, double bound)
      throws IOException {
    double[] certified =
        numbers(Files.readAllLines(DATA.resolve(name + "/expected.csv")), 1).get(0);

    List<double[]> actual = replay(name);

    assertThat(actual).hasSize(4);
    for (double[] x : actual) {
      for (int j = 0; j < certified.length; j++) {
        assertThat(Math.abs(x[j] / certified[j] - 1)).isLessThan(bound);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"weather, 6", "grid, 6", "backbone, 12", "grid-large, 16"})
  void sitesWithTheirOwnRowsFindTheSameSolution(String name, int agents, @TempDir Path folder)
      throws IOException {
    List<double[]> expected = numbers(Files.readAllLines(DATA.resolve(name + "/expected.csv")), 1);

    List<double[]> actual = simulateOwnRows(name, folder);

    assertThat(actual).hasSize(agents * expected.size());
    double worst =
        IntStream.range(0, actual.size())
            .mapToDouble(row -> relativeError(actual.get(row), expected.get(row / agents)))
            .max()
            .orElseThrow();
    System.out.printf("%s on own rows: %.1e%n", name, worst);
    assertThat(worst).isLessThan(1e-8);
  }

  @Test
  void sitesWithTheirOwnRowsKeepNineDigitsOfLongley(@TempDir Path folder) throws IOException {
    double[] certified =
        numbers(Files.readAllLines(DATA.resolve("longley/expected.csv")), 1).get(0);

    List<double[]> actual = simulateOwnRows("longley", folder);

    assertThat(actual).hasSize(4);
    double worst =
        actual.stream()
            .flatMapToDouble(x -> Arrays.stream(Vectors.quotient(x, certified)))
            .map(ratio -> Math.abs(ratio - 1))
            .max()
            .orElseThrow();
    System.out.printf("longley on own rows: %.1e%n", worst);
    assertThat(worst).isLessThan(1e-9);
  }

  @Test
  void theClassicLawFollowsTheReferenceTrajectory() throws IOException {
    List<double[]> expected = numbers(Files.readAllLines(DATA.resolve("classic/expected.csv")), 2);

    List<double[]> actual = replay("classic");

    assertThat(actual).hasSameSizeAs(expected);
    for (int row = 0; row < actual.size(); row++) {
      assertThat(relativeError(actual.get(row), expected.get(row)))
          .as("row %d", row)
          .isLessThan(8e-16);
    }
  }

  private static List<double[]> replay(String name) {
    Path folder = DATA.resolve(name);
    List<Path> files = List.of(folder.resolve("tracker.yaml"), folder.resolve("readings.csv"));
    List<String> lines =
        Outcome.of(
                "replay",
                files,
                "--bootstrap-server",
                CLUSTER.bootstrapServers(),
                "--schema-registry",
                CLUSTER.registryUrl())
            .lines();
    assertThat(lines.equals(Outcome.of("simulate", files).lines()))
        .as("the same as simulate")
        .isTrue();
    return numbers(lines, 3);
  }

  private static List<double[]> simulateOwnRows(String name, Path folder) throws IOException {
    Path given = DATA.resolve(name);
    List<Object> files =
        SiteFiles.split(given.resolve("tracker.yaml"), given.resolve("readings.csv"), folder);
    return numbers(Outcome.of("simulate", files).lines(), 3);
  }

  private static List<double[]> numbers(List<String> csv, int labels) {
    return csv.stream()
        .skip(1)
        .map(
            line ->
                Arrays.stream(line.split(","))
                    .skip(labels)
                    .mapToDouble(Double::parseDouble)
                    .toArray())
        .toList();
  }

  private static double relativeError(double[] actual, double[] expected) {
    assertThat(actual).hasSameSizeAs(expected);
    return Vectors.distance(actual, expected) / Vectors.norm(expected);
  }
}
