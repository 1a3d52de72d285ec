package io.lstrack.core.internal.math.law;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.Graph;
import io.lstrack.core.Shape;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.Adjacency;
import io.lstrack.core.testing.Trackers;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConsensusGainsTest {

  /** The counts are those of the graphs' distinct non-zero Laplacian eigenvalues. */
  @ParameterizedTest
  @CsvSource({
    "HYPERCUBE, 256, 8",
    "RING, 256, 128",
    "RING, 8, 4",
    "PATH, 12, 11",
    "STAR, 300, 2",
    "COMPLETE, 16, 1",
    "PATH, 1, 0"
  })
  void regularGraphsAreExactAfterFewCycles(Shape shape, int agents, int cycles) {
    ConsensusGains gains =
        ConsensusGains.of(adjacency(agents(agents).graph(shape).build().graph()), 1e-9);

    assertThat(gains.exact()).isTrue();
    assertThat(gains.gains()).hasSize(cycles);
  }

  @Test
  void aMeshGetsChebyshevGainsWhenTheyAreFewer() {
    List<List<String>> links = new ArrayList<>();
    for (int i = 0; i < 256; i++) {
      if (i % 16 > 0) {
        links.add(List.of("a" + i, "a" + (i - 1)));
      }
      if (i >= 16) {
        links.add(List.of("a" + i, "a" + (i - 16)));
      }
    }
    Graph mesh = agents(256).graph(links).build().graph();

    // They aim at a thousandth of the accuracy.
    // acosh(1e4) / acosh((κ + 1) / (κ − 1)) is 70.99, for κ = (4 + 4 cos(π/16)) / (2 − 2
    // cos(π/16)).
    ConsensusGains gains = ConsensusGains.of(adjacency(mesh), 0.1);

    assertThat(gains.exact()).isFalse();
    assertThat(gains.gains()).hasSize(71);
    assertThat(gains.shrink()).isEqualTo(1e-4);
    assertThat(ConsensusGains.of(adjacency(mesh), 0.9, 0.9).gains()).hasSize(mesh.diameter());
  }

  private static Tracker.Builder agents(int count) {
    return Trackers.of(Trackers.model(count, 1, new double[count][1]));
  }

  private static Adjacency adjacency(Graph graph) {
    return Adjacency.of(graph.agents(), graph::neighbours);
  }
}
