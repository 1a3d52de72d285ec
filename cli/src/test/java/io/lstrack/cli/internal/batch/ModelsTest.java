package io.lstrack.cli.internal.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.cli.internal.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stiff, constrained and ill-conditioned models, from their files to the printed estimates. */
class ModelsTest {
  private static final String JUNCTION =
      """
      sensor,agent,sigma,fixed,in,out1,out2
      In,p,1e6,,1,0,0
      O1,q,1e6,,0,1,0
      O2,q,1e6,,0,0,1
      """;
  private static final String CONSTANTS = "model-columns: {constant: fixed}";

  @TempDir Path folder;

  /** The three meters are 3e6 apart, and equally good. */
  @ParameterizedTest
  @ValueSource(strings = {"1e-9", "1e-14", "0"})
  void aBalanceWithATinySigmaSharesOutTheError(String sigma) throws IOException {
    Outcome outcome =
        simulate(
            JUNCTION + "balance,p," + sigma + ",,1,-1,-1",
            CONSTANTS,
            "step,In,O1,O2,balance\n0,103e6,60e6,40e6,0");

    assertLastStep(outcome, "complete", 1e-7, 102e6, 61e6, 41e6);
    assertThat(outcome.err())
        .containsPattern("least-squares solution: (0.0e.00|\\d.\\de-1[6-9])\\.\\R");
  }

  @Test
  void aConstantRowNeedsNoReadingsEvenIfItsAgentHasNoOther() throws IOException {
    Outcome outcome =
        simulate(
            JUNCTION + "balance,r,0,0,1,-1,-1", CONSTANTS, "step,In,O1,O2\n0,1,1,0\n1,103,60,40");

    assertLastStep(outcome, "complete", 1e-13, 102, 61, 41);
  }

  @Test
  void aPriorDecidesWhatTheReadingsLeaveOpen() throws IOException {
    String model =
        """
        sensor,agent,sigma,fixed,v1,v2,v3
        V1,p,0.5,,1,0,0
        D12,p,0.1,,1,-1,0
        D23,q,0.1,,0,1,-1
        nominal,q,100,230,0,1,0
        """;

    assertLastStep(
        simulate(model, CONSTANTS, "step,V1,D12,D23\n0,231,1,1\n1,,1,1"),
        "partial",
        1e-12,
        231,
        230,
        229);
  }

  @Test
  void offsetsAreTakenOffAfterTheRangeIsChecked() throws IOException {
    String model = "sensor,agent,max,offset,level\na,p,21,0,1\nb,q,22,1.5,1\nc,r,20,-0.5,1";

    Outcome outcome =
        simulate(model, "model-columns: {offset: offset}", "step,a,b,c\n0,20.1,21.4,19.7");

    assertLastStep(outcome, "complete", 1e-14, (20.1 + 19.9 + 20.2) / 3);
  }

  @Test
  void exactRowsThatContradictAreNamedAndMetHalfway() throws IOException {
    String model = "sensor,agent,sigma,x\nset1,p,0,1\nset2,q,0,1\nmeter,r,1e-12,1";

    Outcome outcome =
        simulate(
            model, "graph: path", "step,set1,set2,meter\n0,4,4,9\n1,4,6,9\n2,4,1e101,9\n3,4,6,9");

    assertLastStep(outcome, "partial", 1e-14, 5);
    assertThat(outcome.lines().subList(1, 4)).allMatch(line -> line.contains(",complete,"));
    assertThat(outcome.err())
        .contains("exact rows contradict each other", "'set1', 'set2'", "out-of-range");
  }

  @Test
  void aHugeUnknownElsewhereHidesNoContradiction() throws IOException {
    String model = "sensor,agent,sigma,x,y\ne1,a,0,1,0\ne2,b,0,1,0\nsum,b,1,1,1";

    Outcome outcome = simulate(model, "", "step,e1,e2,sum\n0,0.001,0.002,1e14");

    assertThat(outcome.lines()).filteredOn(line -> line.contains(",partial,0.0015")).hasSize(2);
    assertThat(outcome.err()).contains("contradict");
  }

  /** The columns differ in their eleventh digit, so about five digits of the solution are left. */
  @Test
  void anAccuracyThatCannotBeReachedIsNotPassedOffAsComplete() throws IOException {
    String model = "sensor,agent,x,y\na,p,0.3,0.3\nb,q,0.7,0.70000000001\nc,r,0.9,0.89999999999";
    String readings = "step,a,b,c\n0,0.9,2.10000000002,2.69999999998";

    Outcome outcome = simulate(model, "", readings);

    assertLastStep(outcome, "partial", 1e-3, 1, 2);
    assertThat(outcome.err())
        .containsPattern("relative error may be about .e-0[4-7], above the accuracy of 1e-09");
    assertLastStep(simulate(model, "accuracy: 1e-3", readings), "complete", 1e-3, 1, 2);
  }

  private static void assertLastStep(
      Outcome outcome, String status, double tolerance, double... expected) {
    List<String[]> rows = outcome.lines().stream().skip(1).map(line -> line.split(",")).toList();
    assertThat(rows)
        .filteredOn(row -> row[0].equals(rows.get(rows.size() - 1)[0]))
        .hasSizeGreaterThan(1)
        .allSatisfy(
            row -> {
              assertThat(row[2]).isEqualTo(status);
              assertThat(Arrays.stream(row).skip(3).mapToDouble(Double::parseDouble).toArray())
                  .containsExactly(expected, within(tolerance));
            });
  }

  private Outcome simulate(String model, String settings, String readings) throws IOException {
    Files.writeString(folder.resolve("model.csv"), model);
    return Outcome.of(
        "simulate",
        Files.writeString(
            folder.resolve("tracker.yaml"), "name: t\nmodel: model.csv\nperiod: 1s\n" + settings),
        Files.writeString(folder.resolve("readings.csv"), readings),
        "--verify");
  }
}
