package io.lstrack.core.internal.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WarningCountsTest {
  private final WarningCounts warnings = new WarningCounts();

  @Test
  void aWarningIsNewOnceAndCountsOncePerCall() {
    assertThat(warnings.add(List.of("b", "b"))).containsExactly("b");
    assertThat(warnings.add(List.of("a", "b"))).containsExactly("a");
    assertThat(warnings.counts()).containsExactly(entry("b", 2L), entry("a", 1L));
  }

  @Test
  void endlessVarietyEndsInOneLineThatSaysSo() {
    List<String> shown =
        IntStream.range(0, 500)
            .mapToObj(i -> warnings.add(List.of("w" + i, "w0")))
            .flatMap(List::stream)
            .toList();

    assertThat(shown).hasSize(51).last().asString().startsWith("more than 50 different warnings");
    assertThat(warnings.counts()).hasSize(51).containsEntry("w0", 500L).containsValue(450L);
  }

  @Test
  void anotherAmountMakesNoNewWarningButAnotherRowDoes() {
    assertThat(warnings.add(List.of("rows miss 'a1' by 2.50, 'b' by -1.00e-05"))).hasSize(1);
    assertThat(warnings.add(List.of("rows miss 'a1' by -300, 'b' by 7.00"))).isEmpty();
    assertThat(warnings.add(List.of("rows miss 'a2' by -300, 'b' by 7.00"))).hasSize(1);
    assertThat(warnings.counts().values()).containsExactly(2L, 1L);
  }

  @Test
  void aWarningIsCutToOneLineOfBoundedLength() {
    assertThat(warnings.add(List.of("a\nb", "x".repeat(5_000))))
        .containsExactly("a\\u000ab", "x".repeat(1_000) + "...");
  }
}
