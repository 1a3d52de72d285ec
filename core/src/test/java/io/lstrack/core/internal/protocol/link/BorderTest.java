package io.lstrack.core.internal.protocol.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.Shape;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.Ballot;
import io.lstrack.core.internal.protocol.exchange.Audit;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.NextSteps;
import io.lstrack.core.internal.protocol.exchange.Note;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.exchange.StepTally;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.testing.Trackers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What north's border lets in from south. The agents a0 to a3 form a path: north, south, south,
 * west.
 */
class BorderTest {
  private static final int SOUTH = 1;
  private static final Plan PLAN =
      Plan.of(
          Trackers.of(Trackers.model(4, 1, new double[][] {{1, 0}, {0, 1}, {1, 1}, {1, 2}}))
              .graph(Shape.PATH)
              .bandwidth(2)
              .sites(
                  Map.of(
                      "north", List.of("a0"), "south", List.of("a1", "a2"), "west", List.of("a3")))
              .patience(Duration.ofSeconds(10))
              .build());

  private final Border border = new Border(PLAN, 0, "life");
  private final List<Address> written = new ArrayList<>();

  static Stream<Arguments> forbidden() {
    Message.Readings readings =
        new Message.Readings(new Source(0, 0), 0, 0, 0, 0, 0, new int[] {0}, new double[] {1});
    String ownOnly = "only this site's own";
    String foreign = "not its site's";
    String impossible = "more, or other things";
    return Stream.of(
        Arguments.of(readings, ownOnly),
        Arguments.of(new Message.Batch(List.of(readings)), ownOnly),
        Arguments.of(new Message.Tick(0, 1, Time.NEVER, 0), ownOnly),
        Arguments.of(new Message.EndOffsets(Time.NEVER, new long[1]), ownOnly),
        Arguments.of(new Message.Pulse(0, 0, new NextSteps(0, 0, 0)), ownOnly),
        Arguments.of(portion(0, 0, null, 1), foreign),
        Arguments.of(portion(3, 0, null, 1), foreign),
        Arguments.of(portion(4, 0, null, 1), foreign),
        Arguments.of(portion(2, 0, null, 1), "no neighbour at this site"),
        Arguments.of(portion(1, 0, null, 1, 2, 3), impossible),
        Arguments.of(portion(1, 256, null, 1, 2), impossible),
        Arguments.of(portion(1, 1, null), impossible),
        Arguments.of(portion(1, 1, tally(1), 1), impossible),
        Arguments.of(portion(1, 0, tally(257), 1), impossible),
        Arguments.of(portion(1, 0, tally(1, SensorId.of(4, 0)), 1), impossible),
        Arguments.of(portion(1, 0, tally(1, 0, 0), 1), impossible),
        Arguments.of(portion(1, 0, audit(new int[] {SensorId.of(4, 0)})), impossible),
        Arguments.of(portion(1, 0, audit(new int[0], 1, 1, 1, 1, 1)), impossible),
        Arguments.of(portion(1, 0, audit(new int[0], 1, 1, 1, Double.NaN)), impossible),
        Arguments.of(new Portion(0, 1, -1, 0, null, new double[0]), impossible),
        Arguments.of(portion(1, 0, null, Double.NaN), "not finite"),
        Arguments.of(portion(1, 0, null, new double[130_000]), "larger than any record"));
  }

  @ParameterizedTest
  @MethodSource("forbidden")
  void aRecordThatBreaksTheRulesIsRejectedAndNotCopied(Message message, String why) {
    assertThat(receive(Wire.encode(message))).contains(why);
    assertThat(written).isEmpty();
  }

  @Test
  void theLargestRunIsCopiedToThePartitionThatNeedsIt() {
    assertThat(receive(Wire.encode(portion(1, 0, tally(256, SensorId.absent(3)), 1, 2)))).isNull();
    assertThat(receive(Wire.encode(portion(1, 255, null, 1, 2)))).isNull();
    assertThat(written).containsExactly(new Address(0, 0), new Address(0, 0));
  }

  @Test
  void rubbishIsRejectedAndALaterReleaseIsNamed() {
    byte[] later = Wire.encode(portion(1, 0, null, 1));
    later[1]++;

    assertThat(receive(null)).isEqualTo("no tracker wrote it");
    assertThat(receive(new byte[] {1, 2, 3})).isEqualTo("no tracker wrote it");
    assertThat(receive(later)).contains("format version 4");
    assertThat(border.status(0).get(0).problem()).contains("upgrade lstrack here");
  }

  @Test
  void damagedRecordsAreCopiedOrRejectedAndNeverThrow() {
    Message.Progress progress = new Message.Progress(0, true, new NextSteps(0, 0, 0));
    List<byte[]> samples =
        Stream.concat(
                forbidden().map(arguments -> (Message) arguments.get()[0]),
                Stream.of(
                    portion(1, 0, tally(2, SensorId.absent(3)), 1, 2),
                    new Message.Announcement(View.first(PLAN, SOUTH, "life")),
                    new Message.Hello(PLAN.digest(), 0, 0, 0, 0, progress),
                    new Message.Greeting("south", "life", Map.of("grace", "3000ms"))))
            .map(Wire::encode)
            .filter(bytes -> bytes.length < 1_000)
            .toList();
    SplittableRandom random = new SplittableRandom(1);
    int rejected = 0;
    for (int i = 0; i < 20_000; i++) {
      byte[] sample = samples.get(random.nextInt(samples.size()));
      byte[] damaged = Arrays.copyOf(sample, sample.length + random.nextInt(-1, 2));
      for (int hits = random.nextInt(1, 4); hits > 0; hits--) {
        damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      }
      rejected += receive(damaged) == null ? 0 : 1;
    }

    assertThat(rejected).isPositive();
    assertThat(written).isNotEmpty();
  }

  @Test
  void aHelloFromBeforeTheBorderBeganMeasuresNoDelay() {
    hearAt(100_000, 30_000);
    assertThat(border.status(100_000).get(0).timing()).isNull();

    hearAt(100_100, 100_060);
    assertThat(border.status(100_100).get(0).timing().delayMs()).isEqualTo(20);
  }

  @Test
  void otherSettingsAreNotBlamedOnceTheNeighbourHasFallenSilent() {
    receive(Wire.encode(new Message.Greeting("south", "life", Map.of("grace", "3000ms"))));
    assertThat(border.status(0).get(0).problem()).contains("3000ms there");

    for (long now = 0; now <= 2_000; now += Border.INTERVAL_MS) {
      for (int partition = 0; partition < PLAN.layout().addressesOf(0).size(); partition++) {
        Message.Pulse pulse = new Message.Pulse(partition, now, new NextSteps(0, 0, 0));
        border.note(pulse, View.first(PLAN, 0, "life"), now);
      }
      border.tick(now, (to, message) -> {});
    }
    assertThat(border.status(2_000).get(0).problem()).isEqualTo("is not heard");
  }

  private void hearAt(long now, long echo) {
    Message.Progress progress = new Message.Progress(0, true, new NextSteps(0, 0, 0));
    byte[] hello = Wire.encode(new Message.Hello(PLAN.digest(), 0, now, echo, 0, progress));
    border.receive(SOUTH, hello, now, (to, message) -> {});
  }

  private String receive(byte[] record) {
    return border.receive(SOUTH, record, 0, (to, message) -> written.add(to));
  }

  private static Portion portion(int sender, int part, Note note, double... values) {
    return new Portion(0, sender, 0, part, note, values);
  }

  private static Tally tally(int steps, int... missing) {
    StepTally step = new StepTally(0, 0, true, missing, new StepTally.Timing(0, 0, false));
    return new Tally(
        0, 0, 0, 0, null, Format.CURRENT, Collections.nCopies(steps, step), Ballot.NONE);
  }

  private static Audit audit(int[] unmet, double... sums) {
    return new Audit(List.of(new Audit.Finding(unmet, Evidence.of(sums, sums, List.of()))), false);
  }
}
