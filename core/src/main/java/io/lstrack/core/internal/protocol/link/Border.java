package io.lstrack.core.internal.protocol.link;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.Announcement;
import io.lstrack.core.internal.protocol.exchange.Message.Greeting;
import io.lstrack.core.internal.protocol.exchange.Message.Hello;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Message.Progress;
import io.lstrack.core.internal.protocol.exchange.Message.Pulse;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Fingerprint;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.internal.support.Limits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A site's end of all its links. It copies what the neighbours may send into the site's journal,
 * trades hellos with them, and takes links down and up.
 *
 * <p>Unlike a host it runs on the wall clock and stores nothing. Its decisions count only once they
 * are in the journal, as views, so a rerun repeats them. It is thread-safe.
 */
public final class Border {
  /** A site's border runs beside the host of this partition. */
  public static final int PARTITION = 0;

  /** How often {@link #tick} is to be called. */
  public static final long INTERVAL_MS = 100;

  private static final int MAX_MISFIT_CHARACTERS = 1_000;

  private final Plan plan;
  private final int site;
  private final String life;
  private final List<Address> partitions;
  private final PortionRules rules;
  private final Pulses pulses;
  private final Map<Integer, FailureDetector> detectors = new TreeMap<>();
  private final Map<Integer, Integer> linkNumbers = new HashMap<>();
  private View view;
  private long uptime;
  private long tickedAt = Time.NEVER;

  /** Takes the site's life as its hosts do. */
  public Border(Plan plan, int site, String life) {
    this.plan = plan;
    this.site = site;
    this.life = life;
    partitions = plan.layout().addressesOf(site);
    rules = new PortionRules(plan, site);
    pulses = new Pulses(partitions.size());
    view = View.first(plan, site, life);
    for (int neighbour : plan.layout().neighbouringSites(site)) {
      detectors.put(neighbour, new FailureDetector(plan.tracker()));
      linkNumbers.put(
          neighbour, plan.layout().links().indexOf(Layout.Link.between(site, neighbour)));
    }
  }

  /** Takes a pulse from its partition, with the view of the host there. */
  public synchronized void note(Pulse pulse, View hostsView, long now) {
    pulses.add(pulse, now);
    view = view.merge(hostsView, site, plan.layout());
  }

  /** Takes the next record of a neighbour's link topic. Returns why it is rejected, or null. */
  public synchronized @Nullable String receive(
      int neighbour, byte @Nullable [] record, long now, BiConsumer<Address, Message> out) {
    FailureDetector detector = requireNonNull(detectors.get(neighbour));
    if (record != null && record.length > Limits.RECORD_BYTES) {
      return "it is larger than any record of a tracker";
    }
    Message message;
    try {
      message = Wire.decode(record);
    } catch (BadInputException laterRelease) {
      detector.noteMisfit("runs a later release: upgrade lstrack here", uptime);
      return laterRelease.getMessage();
    }
    if (message instanceof Portion portion) {
      String objection = rules.objection(portion, neighbour);
      if (objection == null) {
        rules.destinations(portion.sender()).forEach(to -> out.accept(to, portion));
      }
      return objection;
    } else if (message instanceof Announcement news) {
      // Under other settings a view means nothing. The hellos bring that to light.
      if (view.fits(news.view())) {
        partitions.forEach(to -> out.accept(to, news));
      }
    } else if (message instanceof Hello hello && hello.fingerprint() == plan.digest()) {
      detector.hear(hello, now, uptime);
    } else if (message instanceof Hello) {
      String name = plan.tracker().sites().get(site).name();
      out.accept(Address.linkTo(neighbour), new Greeting(name, life, plan.shared().settings()));
    } else if (message instanceof Greeting greeting) {
      detector.noteMisfit("has other settings: " + differences(greeting), uptime);
    } else {
      return message == null
          ? "no tracker wrote it"
          : "only this site's own may send such a record";
    }
    return null;
  }

  /**
   * Notes that records of a link topic were deleted before they were copied. An agent never gets
   * past a portion that is lost, and a new view makes all begin their attempts again.
   */
  public synchronized void noteGap(long now, BiConsumer<Address, Message> out) {
    decide(view.renewed(site, now), out);
  }

  /** Judges the links, and sends the hellos. */
  public synchronized void tick(long now, BiConsumer<Address, Message> out) {
    Progress own = pulses.progress(now);
    if (own.stalledMs() <= FailureDetector.HICCUP_MS) {
      uptime += Math.max(0, Math.min(now - tickedAt, FailureDetector.HICCUP_MS));
    }
    tickedAt = now;
    detectors.forEach(
        (neighbour, detector) -> {
          int link = linkTo(neighbour);
          if (view.isUp(link)
              ? detector.hasExhaustedPatience(uptime)
              : detector.passesTrial(own, now, uptime)) {
            decide(view.toggled(link), out);
          }
          Address to = Address.linkTo(neighbour);
          long deafMs = detector.deafMs(uptime);
          // The hosts announce each view, but a neighbour that was reset may have missed that.
          if (detector.disagreesWith(view) && deafMs <= FailureDetector.HICCUP_MS) {
            out.accept(to, new Announcement(view));
          }
          out.accept(
              to, new Hello(plan.digest(), view.digest(), now, detector.echo(now), deafMs, own));
        });
  }

  /** In the order of the neighbours' numbers. */
  public synchronized List<LinkStatus> status(long now) {
    Progress own = pulses.progress(now);
    List<LinkStatus> all = new ArrayList<>();
    detectors.forEach(
        (neighbour, detector) -> {
          String name = plan.tracker().sites().get(neighbour).name();
          all.add(detector.status(name, view.isUp(linkTo(neighbour)), own, uptime));
        });
    return all;
  }

  private void decide(View next, BiConsumer<Address, Message> out) {
    view = next;
    partitions.forEach(to -> out.accept(to, new Announcement(next)));
  }

  private int linkTo(int neighbour) {
    return requireNonNull(linkNumbers.get(neighbour));
  }

  private String differences(Greeting greeting) {
    String all = plan.shared().differences(new Fingerprint(greeting.settings()), "there");
    return all.substring(0, Math.min(all.length(), MAX_MISFIT_CHARACTERS))
        .replaceAll("\\p{Cntrl}", " ");
  }
}
