package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.Time;
import io.lstrack.core.internal.protocol.change.Revisions;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.BitSet;

/** Rewrites a host's snapshot of format 1 or 2 in today's layout. The rules that it names stay. */
public final class SnapshotMigration {
  private SnapshotMigration() {}

  public static byte[] migrate(byte[] state, Revisions revisions, Address address) {
    Plan plan = revisions.plan(0);
    Copier io = new Copier(new ByteReader(state), new ByteWriter());
    ByteReader in = io.in();
    // Format 1 has no version byte. It starts with the offset, whose first byte is zero.
    int format = state[0] == 0 ? 1 : in.getByte();
    long offset = in.getLong();
    io.out().putByte(Format.CURRENT).putByte(format).putLong(offset).putLong(offset);
    migrateWatermarks(format, io);
    io.out().putStrings(in.getStrings());
    BitSet linksDown = new BitSet();
    if (plan.layout().isLinked()) {
      View view = View.read(in);
      view.write(io.out());
      linksDown = view.linksDown();
    }
    for (int agent : plan.layout().agentsAt(address)) {
      int diameter = plan.parts().of(agent, linksDown).diameter();
      new AgentMigration(revisions, agent, diameter, io).migrate(format);
    }
    return io.out().toBytes();
  }

  /**
   * Format 1 had routers on the observations topic alone, and knew neither step nor offset reached.
   */
  private static void migrateWatermarks(int format, Copier io) {
    io.copy("l");
    int routers = io.copyInt();
    for (int router = 0; router < routers; router++) {
      if (format == 1) {
        io.out().putInt(router).putLong(Time.NEVER).putLong(-1);
      }
      io.copy(format == 1 ? "ll" : "illll");
    }
  }
}
