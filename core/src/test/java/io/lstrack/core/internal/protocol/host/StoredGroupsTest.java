package io.lstrack.core.internal.protocol.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.BadData;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.check.Differences;
import io.lstrack.core.internal.protocol.change.Change;
import io.lstrack.core.internal.protocol.plan.Fingerprint;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.testing.Trackers;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Groups and the treatment of constants in what is stored. {@link StoredFormatTest} shows that
 * trackers without them keep the released fingerprints and bytes.
 */
class StoredGroupsTest {
  private static final BadData REMOVE = BadData.of(BadData.Action.REMOVE);

  @Test
  void anyOtherGroupingOrTreatmentOfConstantsHasAnotherFingerprint() {
    Stream<Tracker> trackers =
        Stream.of(
            tracker("", "", REMOVE),
            tracker("p", "", REMOVE),
            tracker("", "p", REMOVE),
            tracker("p", "p", REMOVE),
            tracker("p", "p/q", REMOVE),
            tracker("", "", REMOVE.withConstants(BadData.Constants.BELIEVE)),
            tracker("", "", REMOVE.withConstants(BadData.Constants.REMOVE)),
            tracker("", "", BadData.of(BadData.Action.FLAG)),
            tracker(
                "", "", BadData.of(BadData.Action.FLAG).withConstants(BadData.Constants.BELIEVE)));

    assertThat(trackers.map(it -> Plan.of(it).fingerprintOf(it.site())))
        .map(Fingerprint::settings)
        .doesNotHaveDuplicates();
  }

  @Test
  void aChangeCarriesGroupsAndMayFollowAModelWithout() {
    Tracker before = tracker("", "", REMOVE);
    Tracker after = tracker("", "p/q", REMOVE);

    Change stored = Change.of(Change.to(after, 7).toBytes());

    stored.requireToFollow(Change.to(before, 0));
    assertThat(stored.applyTo(before).model().sensors())
        .map(Sensor::group)
        .containsExactly("", "p/q", "");
    assertThat(stored.isMetBy(before)).isFalse();
    assertThat(Differences.between(before, after).changed())
        .isEqualTo(Map.of("t", List.of("group")));
  }

  private static Tracker tracker(String first, String second, BadData test) {
    Map<String, Double> row = Map.of("x", 1.0);
    List<Sensor> sensors =
        List.of(
            new Sensor("s", "a", 1, row).withGroup(first),
            new Sensor("t", "a", 1, row).withGroup(second).withConstant(2),
            new Sensor("u", "b", 1, row));
    return Trackers.of(new Model(List.of("x"), sensors)).badData(test).build();
  }
}
