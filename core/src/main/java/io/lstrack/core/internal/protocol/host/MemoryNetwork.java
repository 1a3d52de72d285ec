package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.BadInputException;
import io.lstrack.core.Rejection;
import io.lstrack.core.Simulation.Outcome;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.Change;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.Sites;
import io.lstrack.core.internal.protocol.routing.Router;
import io.lstrack.core.internal.protocol.storage.MemoryStore;
import io.lstrack.core.internal.support.Names;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Drives routers and hosts through one queue, on a clock of its own. */
public final class MemoryNetwork {
  private record Envelope(Address to, Message message) {}

  private final long graceMs;
  private final List<Revisions> revisions = new ArrayList<>();
  private final List<Router> routers = new ArrayList<>();
  private final Map<Address, Host> hosts = new LinkedHashMap<>();
  private long routed;
  private long delivered;
  private long now;
  private long lastStep = Time.BEFORE_ALL;
  private Consumer<Message> listener = message -> {};

  /** Runs each site under the first of the plans that holds its rows. */
  public MemoryNetwork(List<Plan> plans) {
    graceMs = plans.get(0).graceMs();
    List<Revisions> all = plans.stream().map(Revisions::new).toList();
    List<Site> sites = plans.get(0).tracker().sites();
    for (int site = 0; site < sites.size(); site++) {
      List<String> agents = sites.get(site).agents();
      Revisions own =
          all.stream()
              .filter(it -> it.tracker(0).model().agents().containsAll(agents))
              .findFirst()
              .orElse(all.get(0));
      Sites.requireRows(own.tracker(0), sites.get(site));
      revisions.add(own);
      routers.add(new Router(own, site, Router.Feed.FILE));
      for (Address address : own.plan(0).layout().addressesOf(site)) {
        hosts.put(address, new Host(own, address, "", new MemoryStore()));
      }
    }
  }

  /** Gives new settings to the sites that run under a tracker with rows of the same agents. */
  public void apply(Tracker changed, long step) {
    if (step <= lastStep) {
      throw new BadInputException(
          "the step at " + changed.timeline().timeOf(step) + " has already run");
    }
    Change change = Change.to(changed, step);
    Revisions revised =
        revisions.stream()
            .filter(it -> it.tracker(0).model().agents().equals(changed.model().agents()))
            .findFirst()
            .orElse(revisions.get(0));
    change.requireToFollow(Change.to(revised.tracker(0), step));
    revised.add(change);
    Mail mail = new Mail();
    for (int site = 0; site < routers.size(); site++) {
      if (revisions.get(site).equals(revised)) {
        routers.set(site, new Router(revised, site, Router.Feed.FILE));
        routers.get(site).broadcast(new Message.Revised(revised.latest()), mail);
      }
    }
    deliver(mail);
  }

  /** Shows each message as it is delivered. */
  public void listen(Consumer<Message> listener) {
    this.listener = listener;
  }

  /** Hands each site its readings, lets the grace pass, and runs until all is quiet. */
  public Outcome observe(
      Instant time, List<? extends Map<String, ? extends @Nullable Double>> observations) {
    Mail mail = new Mail();
    observations.forEach(readings -> route(time, readings, mail));
    now += graceMs;
    routers.forEach(router -> router.broadcast(new Tick(0, 1, now, routed), mail));
    deliver(mail);
    mail.estimates.forEach(it -> lastStep = it.step());
    mail.estimates.sort(Comparator.comparing(AgentEstimate::agent, Names.ORDER));
    return new Outcome(List.copyOf(mail.estimates), List.copyOf(mail.rejections));
  }

  private void deliver(Mail mail) {
    while (!mail.queue.isEmpty()) {
      Envelope next = mail.queue.remove();
      listener.accept(next.message);
      Objects.requireNonNull(hosts.get(next.to))
          .accept(delivered++, Format.CURRENT, next.message, mail);
    }
  }

  private void route(Instant time, Map<String, ? extends @Nullable Double> readings, Mail mail) {
    Map<Router, Map<String, @Nullable Double>> shares = new LinkedHashMap<>();
    readings.forEach(
        (sensor, value) ->
            shares
                .computeIfAbsent(routerOf(sensor), r -> new LinkedHashMap<>())
                .put(sensor, value));
    Source source = new Source(0, routed++);
    shares.forEach((router, share) -> router.route(source, now, time, share, mail));
  }

  private Router routerOf(String sensor) {
    for (Router router : routers) {
      if (router.knows(sensor)) {
        return router;
      }
    }
    return routers.get(0);
  }

  private static final class Mail implements Outbox {
    private final Queue<Envelope> queue = new ArrayDeque<>();
    private final List<AgentEstimate> estimates = new ArrayList<>();
    private final List<Rejection> rejections = new ArrayList<>();

    @Override
    public void send(Address to, Message message) {
      if (!to.isModel()) {
        queue.add(new Envelope(to, message));
      }
    }

    @Override
    public void publish(AgentEstimate estimate) {
      estimates.add(estimate);
    }

    @Override
    public void reject(Source source, Rejection rejection) {
      rejections.add(rejection);
    }
  }
}
