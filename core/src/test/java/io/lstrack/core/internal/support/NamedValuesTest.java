package io.lstrack.core.internal.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class NamedValuesTest {

  @Test
  void itIsLikeAnOrderedMapOfTheSameEntries() {
    Map<String, Double> expected = new LinkedHashMap<>();
    expected.put("z", -0.0);
    expected.put("a", Double.NaN);
    expected.put("m", 2.5);

    Map<String, Double> named =
        Names.zip(List.of("z", "a", "m"), new double[] {-0.0, Double.NaN, 2.5});
    Map<String, Double> visited = new LinkedHashMap<>();
    named.forEach(visited::put);

    assertThat(named.equals(expected) && expected.equals(named)).isTrue();
    assertThat(named).hasSameHashCodeAs(expected).hasToString("{z=-0.0, a=NaN, m=2.5}");
    assertThat(named).containsKey("a").doesNotContainKey("b").isUnmodifiable();
    assertThat(named.get(null)).isNull();
    assertThat(visited).containsExactlyEntriesOf(expected);
  }

  @Test
  void neitherItsSourcesNorLaterMapsChangeIt() {
    List<String> names = new ArrayList<>(List.of("a", "b"));
    double[] values = {1, 2};
    Map<String, Double> first = Names.zip(names, values);

    names.set(0, "c");
    values[1] = 3;
    Map<String, Double> second = Names.zip(names, values);

    assertThat(Map.of("a", 1.0, "b", 2.0)).isEqualTo(first);
    assertThat(Map.of("c", 1.0, "b", 3.0)).isEqualTo(second);
  }
}
