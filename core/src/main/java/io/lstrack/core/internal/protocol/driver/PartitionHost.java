package io.lstrack.core.internal.protocol.driver;

import io.lstrack.core.internal.protocol.agent.AgentStatus;
import io.lstrack.core.internal.protocol.exchange.Message;
import io.lstrack.core.internal.protocol.exchange.Message.EndOffsets;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.host.DurableHost;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The agents of one exchange partition. They recover from the store and the journal. */
public final class PartitionHost {
  private final DurableHost host;
  private final Outbox out;
  private final @Nullable SiteBorder border;

  PartitionHost(DurableHost host, Outbox out, @Nullable SiteBorder border) {
    this.host = host;
    this.out = out;
    this.border = border;
  }

  /** The site's border, if the site has links and the border runs beside this partition. */
  public Optional<SiteBorder> border() {
    return Optional.ofNullable(border);
  }

  /** Runs the partition's next record. Returns false if no tracker wrote it. */
  public boolean accept(long offset, byte @Nullable [] record) {
    Message message = host.accept(offset, record, out);
    if (border != null && message instanceof Message.Pulse pulse) {
      border.note(pulse, host.view());
    }
    return message != null;
  }

  /** Advances the agents' clock, by writing the inputs' end offsets to their partition. */
  public void advanceClock(EndOffsets ends) {
    host.advanceClock(ends, out);
  }

  /** Deletes the part of the journal and of the store that no recovery will need. */
  public void cleanUp() {
    host.cleanUp();
  }

  /** What the agents are doing. */
  public List<AgentStatus> status() {
    return host.status();
  }

  /** The router that holds the agents' clock back. */
  public int slowestRouter() {
    return host.slowestRouter();
  }
}
