package io.lstrack.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class GraphTest {
  @ParameterizedTest
  @CsvSource({
    "RING, 8, 8, 4",
    "RING, 2, 1, 1",
    "PATH, 8, 7, 7",
    "STAR, 8, 7, 2",
    "COMPLETE, 8, 28, 1",
    "HYPERCUBE, 8, 12, 3",
    "HYPERCUBE, 1024, 5120, 10"
  })
  void shapesHaveTheirTextbookLinksAndDiameter(Shape shape, int size, int links, int diameter) {
    Graph graph = Graph.of(agents(size), shape);

    assertThat(IntStream.range(0, size).map(a -> graph.neighbours(a).length).sum())
        .isEqualTo(2 * links);
    assertThat(graph.diameter()).isEqualTo(diameter);
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void everyShapeConnectsAnyNumberOfAgents(Shape shape) {
    for (int size = 1; size <= 20; size++) {
      assertThat(Graph.of(agents(size), shape).diameter()).isLessThan(size);
    }
  }

  @Test
  void aLinkWorksBothWaysAndCountsOnce() {
    Graph graph =
        Graph.of(agents(3), List.of(List.of("a2", "a1"), List.of("a1", "a2"), List.of("a0", "a1")));

    assertThat(graph.neighbours(1)).containsExactly(0, 2);
    assertThat(graph.neighbours(2)).containsExactly(1);
  }

  @Test
  void namesTwoAgentsThatNoPathJoins() {
    assertThatThrownBy(() -> Graph.of(agents(3), List.of(List.of("a0", "a1"))))
        .hasMessage("graph: it is disconnected: no path leads from 'a0' to 'a2'");
  }

  private static List<String> agents(int count) {
    return IntStream.range(0, count).mapToObj(i -> "a" + i).toList();
  }
}
