package io.lstrack.core.importers;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.support.Names;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ModelWriterTest {
  @TempDir Path dir;

  /** With many more unknowns the file has the long form. */
  @ParameterizedTest
  @ValueSource(ints = {0, 100})
  void allThatARowSaysComesBackThoughUnknownsAreNamedLikeRoles(int more) throws IOException {
    List<String> unknowns =
        Stream.concat(
                Stream.of("constant", "group", "max", "sigma"),
                IntStream.range(0, more).mapToObj(j -> "x" + j))
            .sorted(Names.ORDER)
            .toList();
    Model model =
        new Model(
            unknowns,
            List.of(
                new Sensor("s", "a", 2, -1, Double.POSITIVE_INFINITY, Map.of("max", 1.0))
                    .withOffset(0.25)
                    .withGroup("pmu,7/V"),
                new Sensor("t", "a", 0, Map.of("constant", 1.0, "sigma", -1.0)).withConstant(7)));

    new ImportedModel(model, List.of(), List.of()).write(dir, "t", "1s");

    assertThat(Tracker.load(dir.resolve("tracker.yaml")).model()).isEqualTo(model);
  }

  @Test
  void aPlainModelNeedsNoKeyAndNoFurtherColumn() throws IOException {
    Model model = new Model(List.of("x"), List.of(new Sensor("s", "a", 1, Map.of("x", 2.0))));

    new ImportedModel(model, List.of(), List.of()).write(dir, "t", "1s");

    assertThat(dir.resolve("model.csv")).hasContent("sensor,agent,sigma,x\ns,a,1,2");
    assertThat(dir.resolve("tracker.yaml")).hasContent("name: t\nmodel: model.csv\nperiod: 1s");
  }
}
