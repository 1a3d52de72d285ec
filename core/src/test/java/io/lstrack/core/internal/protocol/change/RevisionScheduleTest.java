package io.lstrack.core.internal.protocol.change;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Filter;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.change.RevisionSchedule.Decision;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.testing.Trackers;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The vote on changes. The site east has the agents 0 and 1, and west has agent 2. */
class RevisionScheduleTest {
  private static final Tracker TRACKER =
      Trackers.of(Trackers.model(3, 1, new double[][] {{1}, {1}, {1}}))
          .sites(Map.of("east", List.of("a0", "a1"), "west", List.of("a2")))
          .build();
  private static final Tracker FILTERED =
      TRACKER.toBuilder().filter(new Filter.MovingAverage(2)).build();

  private final Revisions east = new Revisions(Plan.of(TRACKER));
  private final Revisions west = new Revisions(Plan.of(TRACKER));
  private final List<RevisionSchedule> agents =
      List.of(
          new RevisionSchedule(east, 0),
          new RevisionSchedule(east, 1),
          new RevisionSchedule(west, 2));

  @Test
  void aSitesOwnChangeWaitsForAllItsAgentsAndTakesTheLatestStepThatAnyNames() {
    east.add(Change.to(FILTERED, 4));
    agents.get(0).learn(1);

    assertThat(agents.get(0).hasUnheardVote()).isTrue();
    assertThat(poll(false, 3, 7, 9)).containsOnly(Optional.empty());
    assertThat(agents.get(0).hasUnheardVote()).isFalse();

    agents.get(1).learn(1);
    assertThat(poll(false, 3, 7, 9)).containsExactly(at(1, 7), at(1, 7), Optional.empty());
    assertThat(List.of(agents.get(0).revisionAt(6), agents.get(0).revisionAt(7)))
        .containsExactly(0, 1);
    assertThat(agents.get(0).stepsAlike(3)).isEqualTo(4);
  }

  @Test
  void noChangeTakesEffectBeforeTheStepThatWasAskedFor() {
    give(west, FILTERED, 40);

    assertThat(poll(false, 3, 3, 3).get(2)).isEqualTo(at(1, 40));
  }

  @Test
  void aChangeOfTheSharedModelWaitsUntilEverySiteHasTheSame() {
    give(east, withSigma(2), 0);
    give(west, withSigma(3), 0);
    assertThat(poll(false, 5, 5, 5)).containsOnly(Optional.empty());

    give(west, withSigma(2), 0);

    assertThat(poll(false, 5, 5, 6)).containsExactly(at(1, 6), at(1, 6), at(2, 6));
  }

  @Test
  void sitesThatWereGivenTwoModelsInDifferentOrdersTakeTheSameOne() {
    give(east, withSigma(2), 0);
    give(east, withSigma(3), 0);
    give(west, withSigma(3), 0);
    give(west, withSigma(2), 0);

    List<Optional<Decision>> decisions = poll(false, 5, 5, 5);

    assertThat(east.tracker(decisions.get(0).orElseThrow().revision()).model())
        .isEqualTo(west.tracker(decisions.get(2).orElseThrow().revision()).model());
  }

  @Test
  void aRollCallRepeatsADecisionForAnAgentThatMissedIt() {
    give(east, FILTERED, 0);
    Ballot lastExchange = agents.get(0).cast(false, 5).merge(agents.get(1).cast(false, 5));
    assertThat(agents.get(0).count(lastExchange)).isEqualTo(at(1, 5));

    assertThat(poll(false, 9, 9, 9).get(1)).isEmpty();
    assertThat(poll(true, 9, 9, 9).get(1)).isEqualTo(at(1, 5));
  }

  @Test
  void aSiteThatStartsFromNothingAfterTheSharedModelHasChangedIsStopped() {
    give(east, withSigma(2), 0);
    give(west, withSigma(2), 0);
    poll(false, 5, 5, 5);
    RevisionSchedule reset = new RevisionSchedule(new Revisions(Plan.of(TRACKER)), 2);

    assertThatThrownBy(() -> reset.count(agents.get(0).cast(true, 9)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("have changed the shared model");
  }

  /** Takes each agent's next step, and returns what each then decides. */
  private List<Optional<Decision>> poll(boolean rollCall, long... nextSteps) {
    Ballot all =
        IntStream.range(0, 3)
            .mapToObj(agent -> agents.get(agent).cast(rollCall, nextSteps[agent]))
            .reduce(Ballot.NONE, Ballot::merge);
    return agents.stream().map(agent -> agent.count(all)).toList();
  }

  private void give(Revisions site, Tracker changed, long fromStep) {
    site.add(Change.to(changed, fromStep));
    (site.equals(east) ? agents.subList(0, 2) : agents.subList(2, 3))
        .forEach(agent -> agent.learn(site.latest()));
  }

  private static Optional<Decision> at(int revision, long step) {
    return Optional.of(new Decision(revision, step));
  }

  private static Tracker withSigma(double sigma) {
    return TRACKER.toBuilder()
        .model(Trackers.model(3, sigma, new double[][] {{1}, {1}, {1}}))
        .build();
  }
}
