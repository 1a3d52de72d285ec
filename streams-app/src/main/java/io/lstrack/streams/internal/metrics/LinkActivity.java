package io.lstrack.streams.internal.metrics;

import io.lstrack.core.internal.protocol.link.LinkStatus;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The bytes that this instance has moved on one link, and the link's status. It is thread-safe. */
public final class LinkActivity {
  private static final Logger LOG = LoggerFactory.getLogger(LinkActivity.class);
  private static final long REPEAT_NANOS = Duration.ofMinutes(10).toNanos();

  /**
   * The least time before a new problem of a link is logged. A site that is coming back goes
   * through several problems within seconds.
   */
  private static final long SETTLING_NANOS = Duration.ofSeconds(10).toNanos();

  private final String site;
  private final Stalls stalls;
  private final LongAdder sent = new LongAdder();
  private final LongAdder received = new LongAdder();
  private volatile @Nullable LinkStatus status;
  private String loggedVerdict = "";
  private String loggedProblem = "";
  private long loggedNanos;

  LinkActivity(String site, Stalls stalls) {
    this.site = site;
    this.stalls = stalls;
  }

  public String site() {
    return site;
  }

  /** Null unless this instance runs the site's border. */
  public @Nullable LinkStatus status() {
    return status;
  }

  /** The size of the records' values. */
  public long sentBytes() {
    return sent.sum();
  }

  public long receivedBytes() {
    return received.sum();
  }

  public void countSent(int bytes) {
    sent.add(bytes);
  }

  public void countReceived(int bytes) {
    received.add(bytes);
  }

  /** Takes the latest status. It is logged when it changes, and every ten minutes. */
  public synchronized void note(LinkStatus latest) {
    status = latest;
    if (latest.state() == LinkStatus.State.SILENT) {
      stalls.waiting(this, Stalls.Cause.LINK, () -> "site " + site + " " + latest.problem());
      return;
    }
    stalls.done(this);
    LinkStatus.Timing timing = latest.timing();
    boolean up = latest.state() == LinkStatus.State.UP;
    if (up && timing == null) {
      return;
    }
    boolean skewed = timing != null && timing.skewed();
    String verdict = latest.state().label() + skewed;
    long quietNanos = latest.problem().equals(loggedProblem) ? REPEAT_NANOS : SETTLING_NANOS;
    if (!verdict.equals(loggedVerdict) || System.nanoTime() - loggedNanos > quietNanos) {
      loggedVerdict = verdict;
      loggedProblem = latest.problem();
      loggedNanos = System.nanoTime();
      log(latest);
    }
  }

  /** Drops the status when the site's border stops running on this instance. */
  public synchronized void forget() {
    status = null;
    stalls.done(this);
  }

  private void log(LinkStatus link) {
    LinkStatus.Timing timing = link.timing();
    String figures =
        (timing == null ? "" : "a delay of " + Math.round(timing.delayMs()) + " ms, ")
            + sentBytes()
            + " bytes sent, "
            + receivedBytes()
            + " received";
    if (link.state() == LinkStatus.State.UP) {
      LOG.info("The link to {} is up ({})", site, figures);
    } else {
      LOG.warn("The link to {} is down: it {} ({})", site, link.problem(), figures);
    }
    if (timing != null && timing.skewed()) {
      LOG.warn(
          "The clock of site {} is {} ms {} this one's. That is more than a quarter of the grace,"
              + " so punctual readings may be late",
          site,
          Math.round(Math.abs(timing.skewMs())),
          timing.skewMs() > 0 ? "ahead of" : "behind");
    }
  }
}
