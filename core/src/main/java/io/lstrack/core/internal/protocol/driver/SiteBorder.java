package io.lstrack.core.internal.protocol.driver;

import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.link.Border;
import io.lstrack.core.internal.protocol.link.LinkStatus;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.View;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A site's {@link Border} on the driver's clock. Each call hands the records that it causes to
 * {@code out}, which must not block, since the border is locked meanwhile. It is thread-safe.
 */
public final class SiteBorder {
  /** The milliseconds between two calls of {@link #tick}. */
  public static final long INTERVAL_MS = Border.INTERVAL_MS;

  private final Border border;
  private final List<Integer> neighbours;
  private final LongSupplier clock;

  SiteBorder(Plan plan, int site, String life, LongSupplier clock) {
    border = new Border(plan, site, life);
    neighbours = plan.layout().linkedSites(site);
    this.clock = clock;
  }

  /** The numbers of the sites to which this one has links. */
  public List<Integer> neighbours() {
    return neighbours;
  }

  /** Takes the next record of a neighbour's link topic. Returns why it is rejected, or null. */
  public @Nullable String receive(
      int neighbour, byte @Nullable [] record, BiConsumer<Address, byte[]> out) {
    return border.receive(neighbour, record, clock.getAsLong(), encoding(out));
  }

  /** Notes that records of a link topic were deleted before they were copied. */
  public void noteGap(BiConsumer<Address, byte[]> out) {
    border.noteGap(clock.getAsLong(), encoding(out));
  }

  /** Judges the links and sends the hellos. Returns the links' status, in the neighbours' order. */
  public List<LinkStatus> tick(BiConsumer<Address, byte[]> out) {
    border.tick(clock.getAsLong(), encoding(out));
    return border.status(clock.getAsLong());
  }

  void note(Message.Pulse pulse, View hostsView) {
    border.note(pulse, hostsView, clock.getAsLong());
  }

  private static BiConsumer<Address, Message> encoding(BiConsumer<Address, byte[]> out) {
    return (to, message) -> out.accept(to, Wire.encode(message));
  }
}
