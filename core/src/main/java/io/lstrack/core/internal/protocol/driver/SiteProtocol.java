package io.lstrack.core.internal.protocol.driver;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.change.Change;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.host.DurableHost;
import io.lstrack.core.internal.protocol.link.Border;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.core.internal.protocol.routing.Router;
import io.lstrack.core.internal.protocol.storage.Journal;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.core.internal.protocol.storage.StoreHeader;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One site's settings and the changes to them, from which it makes the site's routers and hosts.
 * All tasks of a process share one. It is thread-safe.
 */
public final class SiteProtocol {
  private final Revisions revisions;
  private final Site site;
  private final int siteNumber;
  private final Router.Feed feed;
  private volatile @Nullable Router router;

  private SiteProtocol(Revisions revisions, Site site, Router.Feed feed) {
    this.revisions = revisions;
    this.site = site;
    this.feed = feed;
    siteNumber = revisions.tracker(0).sites().indexOf(site);
  }

  /**
   * For readings from live sensors, whose times may be wrong.
   *
   * @throws BadInputException if the tracker lacks the site or its rows
   */
  public static SiteProtocol live(Tracker tracker, Site site) {
    return of(tracker, site, Router.Feed.OPEN);
  }

  /** For the readings of a file. Their times are taken as they are, also those in the future. */
  public static SiteProtocol forFile(Tracker tracker, Site site) {
    return of(tracker, site, Router.Feed.FILE);
  }

  private static SiteProtocol of(Tracker tracker, Site site, Router.Feed feed) {
    if (!tracker.sites().contains(site)) {
      throw new BadInputException(
          site.applicationId() + " is not a site of the tracker " + tracker.name());
    }
    Sites.requireRows(tracker, site);
    return new SiteProtocol(new Revisions(Plan.of(tracker)), site, feed);
  }

  /** The value of a record that hosts ignore. Its time stamp shows the broker's clock. */
  public static byte[] probe() {
    return Wire.encode(new Message.Probe());
  }

  /** Factorises the model now, so that the first step need not wait for it. */
  public SiteProtocol prepared() {
    revisions.plan(0).prepared();
    return this;
  }

  /**
   * The same site as its model topic has it. Once a change has been applied, the tracker's file may
   * hold any revision, so the first settings come from the topic. Call {@link #catchUp} next.
   *
   * @param refresh reads the topic to its end, and calls {@link #catchUp}
   * @throws BadInputException if the file differs in a setting that no change can alter
   */
  public SiteProtocol following(ModelHistory history, Runnable refresh) {
    Plan first = revisions.plan(0);
    if (history.size() > 1) {
      history.requireApplicable(tracker());
      Change stored = history.get(0);
      first = stored.isMetBy(tracker()) ? first : Plan.of(stored.applyTo(tracker()));
    }
    return new SiteProtocol(new Revisions(first.prepared(), refresh), site, feed);
  }

  /** Adds the changes that the history has gained. Only one thread at a time may call it. */
  public void catchUp(ModelHistory history) {
    while (revisions.latest() + 1 < history.size()) {
      revisions.add(history.get(revisions.latest() + 1));
    }
  }

  /**
   * Adds a change where there is no model topic, as in a test.
   *
   * @throws BadInputException if it differs in a setting that no change can alter
   */
  public void apply(Tracker changed, long fromStep) {
    Change change = Change.to(changed, fromStep);
    change.requireToFollow(Change.to(tracker(), 0));
    revisions.add(change);
  }

  /** The settings before any change. */
  public Tracker tracker() {
    return revisions.tracker(0);
  }

  public Site site() {
    return site;
  }

  /** The site's place in the tracker's list. */
  public int siteNumber() {
    return siteNumber;
  }

  /** Where the agents run. No change alters it. */
  public Layout layout() {
    return revisions.plan(0).layout();
  }

  public boolean isForFile() {
    return feed == Router.Feed.FILE;
  }

  /**
   * Refuses a store that was written with other settings, or for topics that have since been
   * deleted and made again. An empty store is marked with these settings and ids.
   */
  public void checkStore(Store store, String observationsTopicId, String exchangeTopicId) {
    StoreHeader.check(
        store,
        revisions
            .plan(0)
            .fingerprintOf(site)
            .with(StoreHeader.TOPIC_ID + "observations topic", observationsTopicId)
            .with(StoreHeader.TOPIC_ID + "exchange topic", exchangeTopicId));
  }

  /** The router with a number, as {@link Routers} gives them out. */
  public PartitionRouter newRouter(
      int number, Store store, PartitionRouter.Committed committed, ProtocolOutput out) {
    return new PartitionRouter(number, this::latestRouter, store, committed, encoding(out));
  }

  /**
   * The host of an exchange partition.
   *
   * @param life an id of the site's state, which changes when the site is reset
   * @param clock in epoch milliseconds, for the border alone, since agents read no clock
   */
  public PartitionHost newHost(
      int partition,
      String life,
      Store store,
      Journal journal,
      LongSupplier clock,
      ProtocolOutput out) {
    Address address = new Address(siteNumber, partition);
    boolean hasBorder = layout().isLinked() && partition == Border.PARTITION;
    return new PartitionHost(
        new DurableHost(
            revisions, address, life, store, journal, DurableHost.SNAPSHOT_INTERVAL_BYTES),
        encoding(out),
        hasBorder ? new SiteBorder(revisions.plan(0), siteNumber, life, clock) : null);
  }

  private Outbox encoding(ProtocolOutput out) {
    return new EncodingOutbox(out, tracker().timeline());
  }

  private Router latestRouter() {
    Router current = router;
    if (current == null || current.revision() < revisions.latest()) {
      current = revisions.atRest(() -> new Router(revisions, siteNumber, feed));
      router = current;
    }
    return current;
  }
}
