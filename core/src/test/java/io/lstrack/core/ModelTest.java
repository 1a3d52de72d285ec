package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.testing.Trackers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelTest {
  private static final double[][] PARCELS = {{1, 0}, {0, 1}, {1, 1}};
  private static final List<String> AGENTS = List.of("shop", "shop", "depot");

  @TempDir Path folder;

  /** With the weights 1, 1 and 4 the normal equations are 5 x1 + 4 x2 = 25 and 4 x1 + 5 x2 = 26. */
  @Test
  void aMatrixGivesAModelThatIsWeightedByItsSigmas() {
    Model model = Model.of(PARCELS, new double[] {1, 1, 0.5}, AGENTS);

    AgentEstimate estimate =
        new Simulation(Trackers.of(model).build())
            .observe(Instant.EPOCH, Map.of("s1", 1.0, "s2", 2.0, "s3", 6.0))
            .estimates()
            .get(0);

    assertThat(model.agents()).containsExactly("depot", "shop");
    assertThat(estimate.values().get("x1")).isCloseTo(7 / 3.0, within(1e-14));
    assertThat(estimate.values().get("x2")).isCloseTo(10 / 3.0, within(1e-14));
  }

  @Test
  void aMatrixThatDoesNotFitIsRefusedWithItsSizes() {
    double[] sigmas = {1, 1, 1};

    assertThatThrownBy(() -> Model.of(PARCELS, new double[2], AGENTS))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("3 rows, but there are 2 sigmas and 3 agents");
    assertThatThrownBy(() -> Model.of(new double[][] {{1, 0}, {0, 1}, {1}}, sigmas, AGENTS))
        .hasMessage("row 3 of the matrix has 1 entries, but the first has 2");
    assertThatThrownBy(() -> Model.of(new double[][] {{1}, {Double.NaN}, {1}}, sigmas, AGENTS))
        .hasMessageContainingAll("'s2'", "'x1' is not finite");
  }

  @Test
  void aTrackerWithAllItsRowsNeedsOneThatTakesReadings() {
    Sensor prior = new Sensor("prior", "a", 100, Map.of("x", 1.0)).withConstant(230);

    Model model = new Model(List.of("x"), List.of(prior));

    assertThatThrownBy(Tracker.builder("t", model, Timeline.hertz(1))::build)
        .hasMessageContaining("every row of the model is constant");
  }

  @Test
  void aConstantOrAnOffsetMustBeAValueThatAReadingCouldHave() {
    Sensor exact = new Sensor("s", "a", 0, Map.of("x", 1.0));

    assertThat(exact.withConstant(1e100).constant()).isEqualTo(1e100);
    assertThat(exact.withOffset(-0.0)).isEqualTo(exact);
    assertThatThrownBy(() -> exact.withConstant(Double.NaN)).hasMessageContaining("constant NaN");
    assertThatThrownBy(() -> exact.withOffset(1e101)).hasMessageContaining("offset 1.0E101");
    assertThatThrownBy(() -> exact.withOffset(1).withConstant(0))
        .hasMessageEndingWith("cannot have an offset");
  }

  @Test
  void aFileLoadsWithoutATrackerAndAnAmbiguousOneNamesTheOption() throws IOException {
    Path file = Files.writeString(folder.resolve("model.csv"), "sensor;agent;x\ns;a;1,234\n");

    assertThatThrownBy(() -> Model.load(file))
        .hasMessageContainingAll("model.csv, line 2", "FileOptions");
    assertThat(
            Model.load(file, FileOptions.DEFAULTS.withDecimalMark(FileOptions.DecimalMark.COMMA)))
        .isEqualTo(new Model(List.of("x"), List.of(new Sensor("s", "a", 1, Map.of("x", 1.234)))));
  }
}
