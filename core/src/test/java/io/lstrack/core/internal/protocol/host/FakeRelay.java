package io.lstrack.core.internal.protocol.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.core.internal.protocol.link.Border;
import io.lstrack.core.internal.protocol.plan.Plan;
import java.util.Map;
import java.util.TreeMap;

/** Reads the neighbours' link topics into the production border. */
final class FakeRelay {
  final Border border;
  private final FakeTask task;
  private final FakeKafka kafka;
  private final int site;
  private final Map<Integer, Integer> positions = new TreeMap<>();

  FakeRelay(Plan plan, String life, FakeTask task) {
    this.task = task;
    kafka = task.kafka;
    site = task.address.site();
    border = new Border(plan, site, life);
    for (int neighbour : plan.layout().neighbouringSites(site)) {
      positions.put(neighbour, kafka.link(neighbour, site).committed);
    }
  }

  /** Copies up to so many records from each neighbour, and says whether there were any. */
  boolean poll(int most) {
    boolean any = false;
    for (Map.Entry<Integer, Integer> position : positions.entrySet()) {
      FakeKafka.Link link = kafka.link(position.getKey(), site);
      int expected = position.getValue();
      int offset = expected < link.start || expected > link.records.size() ? link.start : expected;
      for (int left = most; left > 0 && hasArrived(link, offset); left--) {
        if (offset != position.getValue()) {
          border.noteGap(kafka.nowAt(site), task::send);
        }
        byte[] record = link.records.get(offset).bytes();
        assertThat(border.receive(position.getKey(), record, kafka.nowAt(site), task::send))
            .as("why a neighbour's record is rejected")
            .isNull();
        position.setValue(++offset);
        any = true;
      }
    }
    return any;
  }

  /** All copies must have landed. */
  void commit() {
    positions.forEach((neighbour, position) -> kafka.link(neighbour, site).committed = position);
  }

  private boolean hasArrived(FakeKafka.Link link, int offset) {
    return !link.cut
        && offset < link.records.size()
        && link.records.get(offset).at() + link.delayMs <= kafka.now;
  }
}
