package io.lstrack.core.internal.protocol.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.BadData;
import io.lstrack.core.Filter;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.change.Ballot;
import io.lstrack.core.internal.protocol.change.Change;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Poll;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.testing.Trackers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Each phase by itself. Four agents measure one unknown, on a graph whose diameter is 2 and on
 * which the calibrated law takes 3 cycles. A trace lists an exchange's phase and the values sent in
 * it.
 */
class PhasesTest {
  private static final Model MODEL = Trackers.model(4, 1, new double[][] {{1}, {1}, {1}, {1}});
  private static final double[][] ONES = {{1}, {1}, {1}, {1}};
  private static final double[][] ONE_WILD = {{1}, {1}, {1}, {90}};

  @Test
  void gatheringWaitsForAllOwnSensorsOrForTheDeadline() {
    Lockstep agents = new Lockstep(tracker()).start(ONES);

    agents.report(0, 1, 1).at(2_000);
    assertThat(List.of(agents.phaseOf(0), agents.phaseOf(1)))
        .containsExactly("Tallying", "Gathering");

    agents.exchange().at(2_999);
    assertThat(agents.phaseOf(1)).as("it has heard of the deadline").isEqualTo("Gathering");
    assertThat(agents.agent(0).status(2_999, Rules.CURRENT).waitingFor()).containsExactly("a1");
    assertThat(agents.at(3_000).phaseOf(1)).isEqualTo("Tallying");
  }

  @Test
  void tallyingRunsTheLawBesideTheTallyAndSolvingFinishesIt() {
    Lockstep agents = new Lockstep(tracker()).start(ONES);

    assertThat(agents.step(1, new double[][] {{1}, {2}, {3}, {6}}))
        .containsExactly("Tallying 1", "Tallying 1", "Solving 1");
    assertThat(agents.estimates)
        .hasSize(4)
        .allSatisfy(it -> assertThat(it.values().get("x0")).isCloseTo(3, within(1e-14)));
  }

  @Test
  void tallyingKeepsOnlyTheStepsThatAllHaveOffered() {
    Lockstep agents = new Lockstep(tracker()).start(ONES);
    IntStream.range(0, 4).forEach(agent -> agents.report(agent, 1, 1));
    IntStream.range(0, 3).forEach(agent -> agents.report(agent, 2, 1));

    assertThat(agents.at(2_000).trace()).startsWith("Tallying 2", "Tallying 2", "Solving 1");
    assertThat(agents.estimates).hasSize(4).allMatch(it -> it.step() == 1);
  }

  @Test
  void tallyingOutlastsALawWithFewerRoundsThanTheDiameter() {
    Lockstep agents = new Lockstep(tracker().law(classic(1))).start(ONES);

    assertThat(agents.step(1, ONES)).containsExactly("Tallying 1", "Tallying");
    assertThat(agents.estimates).hasSize(4);
  }

  /** The first attempt is aimed at step 1, for which there is no reading. */
  @Test
  void aTallyThatFailsLeavesNoTraceInTheLaw() {
    Lockstep direct = new Lockstep(tracker().law(classic(3))).start(ONES);
    Lockstep afterGap = new Lockstep(tracker().law(classic(3))).start(ONES);

    direct.step(1, ONE_WILD);
    afterGap.step(3, ONE_WILD);

    assertThat(afterGap.at(5_000).trace())
        .containsExactly("Tallying 1", "Tallying 1", "Tallying 1", "Tallying 1", "Solving 1");
    assertThat(afterGap.estimates)
        .map(AgentEstimate::values)
        .hasSize(4)
        .isEqualTo(direct.estimates.stream().map(AgentEstimate::values).toList());
  }

  @Test
  void solvingBeginsTheCyclesAgainIfTheGapsWereGuessedWrongly() {
    Model own = Trackers.model(4, 1, new double[][] {{1, 0}, {1, 0}, {1, 0}, {0, 1}});
    double[][] gap = {{1}, {1}, {1}, {Double.NaN}};
    Lockstep agents = new Lockstep(tracker().model(own)).start(ONES);

    assertThat(agents.step(1, gap))
        .containsExactly("Tallying 2", "Tallying 2", "Solving 2", "Solving 2", "Solving 2");
    assertThat(agents.step(2, gap)).containsExactly("Tallying 2", "Tallying 2", "Solving 2");
  }

  @Test
  void spreadingComesOnlyWhenAFactorIsLacking() {
    Lockstep agents = new Lockstep(Trackers.ownRows(Trackers.siteEach(tracker().build()).build()));
    agents.start(ONES);

    assertThat(agents.step(1, ONES)).noneMatch(it -> it.startsWith("Spreading"));
    assertThat(agents.step(2, new double[][] {{1}, {2}, {6}, {Double.NaN}}))
        .map(it -> it.split(" ")[0])
        .containsExactly(
            "Tallying", "Tallying", "Spreading", "Spreading", "Solving", "Solving", "Solving");
    assertThat(agents.estimates.get(7).values().get("x0")).isCloseTo(3, within(1e-14));
  }

  @Test
  void auditingTakesOneFloodForAStepThatPasses() {
    Lockstep agents = new Lockstep(removing(MODEL)).start(ONES);

    assertThat(agents.step(1, ONES))
        .containsExactly("Tallying 1", "Tallying 1", "Solving 1", "Auditing", "Auditing");
  }

  @Test
  void auditingScoresAStepThatFailsAndHasItSolvedAgain() {
    Lockstep agents = new Lockstep(removing(MODEL)).start(ONES);

    assertThat(String.join(", ", agents.step(1, ONE_WILD)))
        .endsWith(
            "Solving 1, "
                + "Auditing, ".repeat(4)
                + "Solving 1, ".repeat(3)
                + "Auditing, Auditing");
    assertThat(agents.estimates).hasSize(4).allMatch(it -> it.missing().equals(List.of("s3")));
  }

  @Test
  void auditingHasTheGradientSummedToScoreAnExactRow() {
    List<Sensor> rows = new ArrayList<>(MODEL.sensors());
    rows.add(new Sensor("z", "a3", 0, Map.of("x0", 1.0)).withConstant(1));
    Lockstep agents = new Lockstep(removing(new Model(MODEL.unknowns(), rows))).start(ONES);

    List<String> trace = agents.step(1, new double[][] {{9}, {9}, {9}, {9}});

    // The gradient, the solution without the row, and the first solution again.
    assertThat(String.join(", ", trace))
        .endsWith(
            "Auditing, Auditing"
                + ", Solving 1, Solving 1, Solving 1, Auditing, Auditing".repeat(3));
    assertThat(agents.estimates).allMatch(it -> it.verdict().doubted().equals(List.of("z")));
  }

  @Test
  void joiningLeadsToARollCallThatSendsNoValuesAndRunsNoStep() {
    Lockstep agents = new Lockstep(tracker()).start(ONES);
    agents.report(0, 1, 1).at(2_000);
    Plan plan = agents.revisions.get(0).plan(0);

    agents.exchange().follow(View.first(plan, 0, "life"));

    assertThat(agents.phaseOf(0)).isEqualTo("Joining");
    assertThat(agents.at(2_000).sentBy(0))
        .map(Portion::note)
        .containsExactly(new Poll(1, 0, 0, Ballot.NONE));
    assertThat(agents.estimates).isEmpty();
  }

  @Test
  void pollingTakesOverFromATallyAndSettlesAChange() {
    Lockstep agents = new Lockstep(tracker()).start(ONES);
    Change change = Change.to(tracker().filter(new Filter.MovingAverage(2)).build(), 5);
    agents.revisions.forEach(it -> it.add(change));
    agents.report(0, 1, 1).at(2_000);

    IntStream.range(0, 4).forEach(it -> agents.agent(it).receive(new Message.Revised(1)));

    // The first agent had sent its tally before it heard of the change, so a second poll is needed.
    assertThat(agents.at(2_000).trace())
        .startsWith("Tallying 1", "Polling")
        .endsWith("Polling", "Tallying 1");
    assertThat(agents.switches).containsExactly(new Message.Switch(1, 5));
    assertThat(agents.estimates).isEmpty();
  }

  @Test
  void theDiagramInTheDocsShowsEveryMoveAndNoOther() throws IOException {
    List<String> moves = new ArrayList<>();
    Phase.MOVES.forEach(
        (from, all) ->
            all.forEach(to -> moves.add(from.getSimpleName() + " --> " + to.getSimpleName())));

    assertThat(Files.readAllLines(Path.of("../docs/architecture.md")))
        .filteredOn(line -> line.matches(" *\\w+ --> \\w+.*"))
        .map(line -> line.split(":")[0].strip())
        .containsExactlyInAnyOrderElementsOf(moves);
  }

  private static Tracker.Builder tracker() {
    return Trackers.of(MODEL)
        .graph(
            List.of(
                List.of("a0", "a1"),
                List.of("a1", "a2"),
                List.of("a1", "a3"),
                List.of("a2", "a3")));
  }

  private static Tracker.Builder removing(Model model) {
    return tracker().model(model).badData(BadData.of(BadData.Action.REMOVE));
  }

  private static Law classic(int rounds) {
    return Law.classic().withGains(0.1, 1, 1).withRoundsPerStep(rounds);
  }
}
