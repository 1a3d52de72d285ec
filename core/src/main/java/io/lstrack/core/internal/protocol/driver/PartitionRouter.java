package io.lstrack.core.internal.protocol.driver;

import io.lstrack.core.internal.input.records.RecordReadings;
import io.lstrack.core.internal.protocol.exchange.Message.Tick;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.exchange.Routers;
import io.lstrack.core.internal.protocol.exchange.Source;
import io.lstrack.core.internal.protocol.routing.DurableRouter;
import io.lstrack.core.internal.protocol.routing.Router;
import io.lstrack.core.internal.protocol.storage.Store;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Routes the readings in one partition of an input topic, under the site's latest revision. */
public final class PartitionRouter {
  /** The partition's committed records, some of which a router needs again after a fault. */
  public interface Committed {
    /**
     * Shows the readable records from offset {@code from}, inclusive, to {@code to}, exclusive.
     *
     * @param known says whether a name is that of one of the site's sensors
     */
    void read(long from, long to, Predicate<String> known, Reader reader);
  }

  /** Takes parsed records in order. */
  public interface Reader {
    void accept(long offset, long arrival, RecordReadings record);
  }

  private final int number;
  private final Supplier<Router> latest;
  private final Committed committed;
  private final Outbox out;
  private final DurableRouter router;

  PartitionRouter(
      int number, Supplier<Router> latest, Store store, Committed committed, Outbox out) {
    this.number = number;
    this.latest = latest;
    this.committed = committed;
    this.out = out;
    router =
        new DurableRouter(
            latest.get(),
            store,
            Routers.firstOf(number),
            this::routeAgain,
            DurableRouter.BLOCK_OFFSETS,
            out);
  }

  /**
   * Routes the partition's next record.
   *
   * @param parse is told which names are those of the site's sensors, and returns the record's
   *     readings, or null if it has rejected the whole record
   * @param more whether other records are known to be waiting, so that readings may be batched
   * @return what {@code parse} has returned
   */
  public @Nullable RecordReadings route(
      long offset,
      long arrival,
      Function<Predicate<String>, @Nullable RecordReadings> parse,
      boolean more) {
    router.use(latest.get());
    RecordReadings record = parse.apply(router.current()::knows);
    if (record != null) {
      Source source = new Source(number, offset);
      record.rejected().forEach(rejection -> out.reject(source, rejection));
      for (RecordReadings.Observed it : record.observed()) {
        router.route(source, arrival, it.time(), it.values(), more);
      }
    }
    return record;
  }

  /** Tells the hosts of any new revision. Call it at every interval, before any {@link #tick}. */
  public void announceRevision() {
    router.use(latest.get());
  }

  /**
   * Sends all readings that are held, and then the tick.
   *
   * @param committedOffset an offset that has been committed, perhaps some time ago
   */
  public void tick(Tick tick, long committedOffset) {
    router.tick(tick, committedOffset);
  }

  private void routeAgain(long from, long to, Outbox batches) {
    Router current = router.current();
    committed.read(
        from,
        to,
        current::knows,
        (offset, arrival, record) -> {
          for (RecordReadings.Observed it : record.observed()) {
            current.route(new Source(number, offset), arrival, it.time(), it.values(), batches);
          }
        });
  }
}
