package io.lstrack.benchmarks.kafka;

import io.lstrack.cli.internal.ScratchTracker;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.Plan;
import io.lstrack.core.internal.protocol.Router;
import io.lstrack.streams.internal.Activity;
import io.lstrack.streams.internal.Instance;
import java.util.Map;
import java.util.function.ToLongFunction;

/** lstrack as {@code lstrack run} runs it. */
final class Product implements Estimating {
  private final Plan plan;
  private final ScratchTracker running;
  private final Sensors sensors;

  /** Starts, and gets the first step behind it, which waits for the grace. */
  Product(Workload workload, Map<String, Object> client) {
    Workload own = workload.renamed();
    plan = new Plan(own.tracker());
    running = new ScratchTracker(plan, client, Router.Feed.OPEN, true);
    sensors = new Sensors(own, client);
    runSteps(1);
  }

  Plan plan() {
    return plan;
  }

  /** A counter, summed over the sites. */
  long count(ToLongFunction<Activity> counter) {
    running.instances().forEach(Instance::throwIfFailed);
    return running.instances().stream().map(Instance::activity).mapToLong(counter).sum();
  }

  @Override
  public Tracker tracker() {
    return plan.tracker();
  }

  @Override
  public Sensors sensors() {
    return sensors;
  }

  @Override
  public int estimatesPerStep() {
    return tracker().graph().agents().size();
  }

  @Override
  public long estimates() {
    return count(Activity::estimates);
  }

  @Override
  public void close() {
    sensors.close();
    running.close();
  }
}
