package io.lstrack.streams.internal.metrics;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What an instance has passed over on one source topic. It is thread-safe. */
public final class SourceActivity {
  private static final Logger LOG = LoggerFactory.getLogger(SourceActivity.class);
  private static final int RECORDS_BEFORE_DOUBT = 100;

  private final String topic;
  private final AtomicLong skipped = new AtomicLong();
  private final LongAdder unknown = new LongAdder();
  private volatile boolean used;

  SourceActivity(String topic) {
    this.topic = topic;
  }

  /**
   * Counts a record.
   *
   * @param useful whether it names a sensor of the site
   * @param otherSensors how many others it names
   */
  public void count(boolean useful, int otherSensors) {
    unknown.add(otherSensors);
    if (useful) {
      used = true;
    } else if (skipped.incrementAndGet() == RECORDS_BEFORE_DOUBT && !used) {
      LOG.warn(
          "None of the first {} records on {} has a reading for this site. 'lstrack check"
              + " --sources' shows what its paths find",
          RECORDS_BEFORE_DOUBT,
          topic);
    }
  }

  String topic() {
    return topic;
  }

  long skipped() {
    return skipped.get();
  }

  long unknown() {
    return unknown.sum();
  }
}
