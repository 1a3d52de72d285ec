package io.lstrack.core.check;

import io.lstrack.core.Sensor;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.law.ClassicSettings;
import io.lstrack.core.internal.math.law.Portions;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.protocol.Format;
import io.lstrack.core.internal.protocol.change.Ballot;
import io.lstrack.core.internal.protocol.exchange.Audit;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Note;
import io.lstrack.core.internal.protocol.exchange.StepTally;
import io.lstrack.core.internal.protocol.exchange.Tally;
import io.lstrack.core.internal.protocol.exchange.Wire;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.core.internal.protocol.plan.Plan;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What all agents together send for a step that runs alone, and in which no reading is missing.
 *
 * @param rounds the portions that an agent sends
 * @param brokerTrips the exchanges, each of which waits for the one before
 * @param records those with a portion: one for each partition that holds a neighbour of the sender,
 *     or for each link
 * @param bytes of those records' values; a mean if the steps' portions differ in length
 * @param bytesAcrossSites the part of them that goes to another site
 */
public record Cost(
    int portions,
    long rounds,
    int brokerTrips,
    long records,
    double bytes,
    double bytesAcrossSites) {

  static Cost of(Plan plan) {
    Tracker tracker = plan.tracker();
    int exchanges = plan.laws().exchangesPerStep();
    int diameter = tracker.graph().diameter();
    int trips = Math.max(diameter, exchanges);
    long rounds = (long) exchanges * (plan.laws().classic() == null ? tracker.portions() : 1);
    int audits = tracker.badData().isPresent() || needsAudit(plan) ? diameter : 0;
    long messages = rounds + (trips - exchanges);
    StepTally step = new StepTally(0, 0, true, new int[0], null);
    Tally tally = new Tally(0, 0, 0, 0, null, Format.CURRENT, List.of(step), Ballot.NONE);
    double bytes =
        (double) diameter * emptySize(tally)
            + (double) (messages - diameter) * emptySize(null)
            + (double) audits * emptySize(audit(tracker))
            + Double.BYTES * entriesPerExchange(plan) * exchanges;

    Layout layout = plan.layout();
    long copies = 0;
    long foreignCopies = 0;
    for (int agent = 0; agent < tracker.graph().agents().size(); agent++) {
      for (Address address : layout.destinationsOf(agent)) {
        copies++;
        foreignCopies += address.site() == layout.addressOf(agent).site() ? 0 : 1;
      }
    }
    return new Cost(
        tracker.portions(),
        rounds,
        trips + audits,
        copies * (messages + audits),
        copies * bytes,
        foreignCopies * bytes);
  }

  private static Audit audit(Tracker tracker) {
    double[] sums = new double[tracker.graph().agents().size()];
    Evidence evidence =
        tracker.badData().isPresent() ? Evidence.of(sums, sums, List.of()) : Evidence.NONE;
    return new Audit(List.of(new Audit.Finding(new int[0], evidence)), false);
  }

  /** Of rows that the model lacks, nothing is known. */
  private static boolean needsAudit(Plan plan) {
    boolean exact = plan.tracker().model().sensors().stream().anyMatch(Sensor::isExact);
    return exact
        && (plan.laws().tradesFactors() || plan.laws().wholeFit().inverse().exactRowsRepeat());
  }

  private static double entriesPerExchange(Plan plan) {
    Portions portions = Portions.of(plan.tracker());
    ClassicSettings classic = plan.laws().classic();
    return classic != null
        ? Arrays.stream(classic.schedule())
            .map(j -> portions.end(j) - portions.start(j))
            .average()
            .orElseThrow()
        : portions.unknowns();
  }

  private static int emptySize(@Nullable Note note) {
    return Wire.encode(new Portion(0, 0, 0, 0, note, new double[0])).length;
  }
}
