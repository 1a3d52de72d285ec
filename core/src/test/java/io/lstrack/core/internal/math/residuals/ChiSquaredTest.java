package io.lstrack.core.internal.math.residuals;

import static org.assertj.core.api.Assertions.assertThat;

import org.hipparchus.special.Gamma;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChiSquaredTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 7, 36, 637, 14_562, 49_999})
  void theChancesAreThoseOfHipparchus(int freedom) {
    for (double deviations : new double[] {0, 0.5, 2, 3, 6, 20}) {
      double sum = freedom + deviations * Math.sqrt(2.0 * freedom);
      double chance = Gamma.regularizedGammaQ(freedom / 2.0, sum / 2);

      assertThat(ChiSquared.isUnlikely(sum, freedom, chance * (1 + 1e-9))).isTrue();
      assertThat(ChiSquared.isUnlikely(sum, freedom, chance * (1 - 1e-9))).isFalse();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 49_999})
  void theExtremesDoNotOverflow(int freedom) {
    assertThat(ChiSquared.isUnlikely(0, freedom, 0.5)).isFalse();
    assertThat(ChiSquared.isUnlikely(0.41, freedom, 0.5)).isFalse();
    assertThat(ChiSquared.isUnlikely(Double.MAX_VALUE, freedom, 1e-300)).isTrue();
  }
}
