package io.lstrack.core.internal.protocol.exchange;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.internal.math.residuals.Candidate;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.change.Ballot;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Message.Readings;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.testing.Trackers;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class WireTest {
  private static final Plan PLAN =
      Plan.of(Trackers.of(Trackers.model(2, 1, new double[][] {{1}, {1}})).build());
  private static final Readings READINGS =
      new Readings(new Source(1, 2), 3, 4, 5, 6, 7, new int[] {8}, new double[] {9});
  private static final NextSteps STEPS = new NextSteps(1, 2, 3);
  private static final Ballot BALLOT =
      new Ballot(List.of(new Ballot.Vote(new Ballot.Proposal(1, 2, 3), new int[] {4}, 5, 6)));
  private static final StepTally STEP = new StepTally(1, 2, true, new int[] {3}, null);
  private static final Evidence EVIDENCE =
      new Evidence(
          new double[] {1, 2},
          new double[] {3, 4},
          5,
          true,
          new TreeMap<>(Map.of(6, 7.0)),
          new int[] {13},
          List.of(new Candidate(new int[] {8, 9}, Candidate.Kind.HELD, 10, 11)),
          12);

  private static final List<Note> NOTES =
      List.of(
          new Tally(1, 2, 3, 4, null, Format.CURRENT, List.of(STEP), BALLOT),
          new Poll(1, 2, 3, BALLOT),
          new Audit(List.of(new Audit.Finding(new int[] {1}, EVIDENCE)), true),
          new Spread(5));

  private static final List<Message> MESSAGES =
      List.of(
          READINGS,
          new Message.Batch(List.of(READINGS, READINGS)),
          new Message.Tick(1, 2, 3, 4, List.of(5)),
          new Message.EndOffsets(1, new long[] {2, 3}, List.of(4)),
          new Portion(1, 2, 3, 4, null, new double[] {5}),
          new Message.Greeting("site", "life", Map.of("key", "value")),
          new Message.Announcement(View.first(PLAN, 0, "life")),
          new Message.Pulse(1, 2, STEPS),
          new Message.Hello(1, 2, 3, 4, 5, new Message.Progress(6, true, STEPS)),
          new Message.Revised(1),
          new Message.ChangePiece(1, 2, 3, 4, new byte[] {5}),
          new Message.Switch(1, 2),
          new Message.Probe());

  /** A new kind of message fails here until it has an example, and that until it has bytes. */
  @Test
  void everyKindOfMessageComesBackAsItWasSent() {
    assertThat(MESSAGES.stream().<Class<?>>map(Object::getClass))
        .containsExactlyInAnyOrder(Message.class.getPermittedSubclasses());
    MESSAGES.forEach(WireTest::assertRoundTrip);
  }

  @Test
  void everyKindOfNoteComesBackAsItWasSent() {
    assertThat(NOTES.stream().<Class<?>>map(Object::getClass))
        .containsExactlyInAnyOrder(Note.class.getPermittedSubclasses());
    NOTES.forEach(note -> assertRoundTrip(new Portion(1, 2, 3, 0, note, new double[0])));
  }

  @Test
  void aNoteOfAnUnknownKindIsNotTakenForAnother() {
    byte[] record = Wire.encode(new Portion(1, 2, 3, 0, new Spread(0), new double[0]));
    // After the header, the fingerprint, the sender, the exchange and the part.
    record[3 + 8 + 2 + 8 + 2] = 99;

    assertThat(Wire.decode(record)).isNull();
  }

  private static void assertRoundTrip(Message message) {
    assertThat(Wire.decode(Wire.encode(message)))
        .usingRecursiveComparison()
        .isEqualTo(message)
        .hasSameClassAs(message);
  }
}
