package io.lstrack.core.internal.protocol.host;

import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.host.FakeTask.Hosting;
import io.lstrack.core.internal.protocol.host.FakeTask.Routing;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Runs a tracker's tasks over observations with set arrival times, promptly or under faults. */
final class FakeCluster {
  final FakeKafka kafka;

  /** By site. */
  final List<Revisions> revisions;

  final List<FakeTask> tasks = new ArrayList<>();
  private final List<FakeTask> stale = new ArrayList<>();
  private final Queue<Arrival> coming = new ArrayDeque<>();

  /** Starts at the first arrival. They must be in order. */
  FakeCluster(Plan plan, int routers, int snapshotBytes, List<Arrival> arrivals) {
    this(site -> plan, routers, snapshotBytes, arrivals);
  }

  /** The same with a plan for each site. */
  FakeCluster(IntFunction<Plan> plans, int routers, int snapshotBytes, List<Arrival> arrivals) {
    kafka = new FakeKafka(plans.apply(0), routers);
    revisions =
        IntStream.range(0, kafka.skews.length)
            .mapToObj(site -> new Revisions(plans.apply(site)))
            .toList();
    kafka.now = arrivals.get(0).at();
    coming.addAll(arrivals);
    for (Address address : kafka.observations.keySet()) {
      tasks.add(new Routing(kafka, address, revisions.get(address.site())));
    }
    for (Address address : kafka.exchange.keySet()) {
      tasks.add(new Hosting(kafka, address, revisions.get(address.site()), snapshotBytes));
    }
  }

  /** Does everything the moment it can be done, and ticks at least so often. */
  FakeCluster runUntil(long end, long tickMs) {
    do {
      long next = coming.isEmpty() ? end : Math.min(end, coming.element().at() + 1);
      advanceTo(Math.min(next, kafka.now + tickMs));
      settle();
    } while (kafka.now < end);
    return this;
  }

  /** Processes what has arrived by a time, without letting any task tick. */
  void deliverWithoutTicks(long time) {
    advanceTo(time);
    drain();
  }

  /** Lets tasks run, lag, crash and wake up stale at random. In the end they all catch up. */
  FakeCluster runWithFaults(long end, SplittableRandom random) {
    int pace = (int) Math.max(20, (end - kafka.now) / 1_000) << random.nextInt(6);
    int faults = 1 + random.nextInt(6);
    while (kafka.now < end || random.nextInt(300) > 0) {
      advanceTo(Math.min(end, kafka.now + random.nextInt(pace)));
      for (int moves = random.nextInt(20); moves > 0; moves--) {
        move(random, faults);
      }
    }
    return runUntil(end, 1);
  }

  private void move(SplittableRandom random, int faults) {
    move(random.nextInt(tasks.size()), random, faults);
  }

  /** Lets a task work or commit, or with a chance of so many in a hundred replaces it. */
  void move(int index, SplittableRandom random, int faults) {
    FakeTask task = tasks.get(index);
    int draw = random.nextInt(100);
    if (draw < faults) {
      task.flushSome(random);
      boolean paused = random.nextBoolean();
      tasks.set(index, task.successor(!paused && random.nextBoolean()));
      if (paused) {
        stale.add(task);
      }
    } else if (draw < 12) {
      task.commit();
    } else if (draw < 20 && !stale.isEmpty()) {
      wake(stale.get(random.nextInt(stale.size())), random);
    } else {
      work(task, random);
    }
  }

  /** It goes on as if nothing had happened, except that it cannot commit. */
  private void wake(FakeTask task, SplittableRandom random) {
    try {
      work(task, random);
    } catch (Hosting.Overtaken e) {
      stale.remove(task);
    }
    if (random.nextInt(8) == 0) {
      stale.remove(task);
    }
  }

  private static void work(FakeTask task, SplittableRandom random) {
    task.poll(1 << random.nextInt(7));
    if (random.nextInt(4) == 0) {
      task.punctuate();
    }
    task.flushSome(random);
  }

  /** Lets the observations up to a time reach their topic. */
  void advanceTo(long time) {
    while (!coming.isEmpty() && coming.element().at() < time) {
      Arrival arrival = coming.remove();
      kafka.observations.get(new Address(arrival.site(), arrival.partition())).records.add(arrival);
    }
    kafka.now = time;
  }

  private void settle() {
    drain();
    tasks.forEach(FakeTask::punctuate);
    drain();
  }

  /** Ends the stale instances of a site. */
  void dropStale(int site) {
    stale.removeIf(task -> task.address.site() == site);
  }

  private void drain() {
    drain(tasks);
  }

  static void drain(List<FakeTask> tasks) {
    for (boolean busy = true; busy; ) {
      busy = false;
      tasks.forEach(FakeTask::commit);
      for (FakeTask task : tasks) {
        busy |= task.poll(1_000);
      }
    }
  }
}
