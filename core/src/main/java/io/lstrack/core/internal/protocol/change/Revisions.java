package io.lstrack.core.internal.protocol.change;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.plan.Fingerprint;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.support.Recent;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/**
 * The settings that a site has been given, numbered from 0 for those that it started with. The list
 * only grows, so a number means the same to every instance, and the journal needs to hold no more.
 * It is thread-safe.
 */
public final class Revisions {
  private static final int PLANS_KEPT = 3;

  private final Plan first;
  private final Runnable refresh;
  private final List<Stored> changes = new CopyOnWriteArrayList<>();
  private final Recent<Integer, Plan> plans = new Recent<>(PLANS_KEPT);
  private final long firstDigest;
  private volatile Slots slots;

  private record Stored(byte[] bytes, long fromStep, long modelDigest) {}

  /** For changes that are added by the caller alone. */
  public Revisions(Plan first) {
    this(first, () -> {});
  }

  /** Takes an action that adds all changes that have been made so far. */
  public Revisions(Plan first, Runnable refresh) {
    this.first = first;
    this.refresh = refresh;
    slots = Slots.of(first.tracker());
    firstDigest = Fingerprint.digest(first.tracker().model());
  }

  public synchronized void add(Change change) {
    slots = slots.with(change.model(), first.tracker().graph());
    changes.add(
        new Stored(change.toBytes(), change.fromStep(), Fingerprint.digest(change.model())));
  }

  /** Does something that must see no change added in between. */
  public synchronized <T> T atRest(Supplier<T> work) {
    return work.get();
  }

  /** The highest number. */
  public int latest() {
    return changes.size();
  }

  /** Those of at least all revisions that have been asked for. */
  public Slots slots() {
    return slots;
  }

  public Plan plan(int number) {
    return number == 0 ? first : plans.get(number, unused -> first.revised(tracker(number)));
  }

  public Tracker tracker(int number) {
    return number == 0 ? first.tracker() : Change.of(change(number).bytes).applyTo(first.tracker());
  }

  /** The earliest step that was asked for. */
  public long fromStep(int number) {
    return change(number).fromStep;
  }

  public long modelDigest(int number) {
    return number == 0 ? firstDigest : change(number).modelDigest;
  }

  /** Makes sure that it has a revision which another instance has seen. */
  public void require(int number) {
    if (number > latest()) {
      refresh.run();
    }
    if (number > latest()) {
      throw new BadInputException(
          "the agents' state depends on change %d, but the model topic has lost it. Stop all instances and run 'lstrack reset'"
              .formatted(number));
    }
  }

  private Stored change(int number) {
    require(number);
    return changes.get(number - 1);
  }
}
