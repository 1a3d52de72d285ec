package io.lstrack.core.internal.protocol;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Law;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.algebra.Calibration;
import io.lstrack.core.internal.algebra.Rows;
import io.lstrack.core.internal.law.AgentLaw;
import io.lstrack.core.internal.law.CalibratedLaw;
import io.lstrack.core.internal.law.ClassicGains;
import io.lstrack.core.internal.law.ClassicLaw;
import io.lstrack.core.internal.law.ClassicSettings;
import io.lstrack.core.internal.law.ConsensusGains;
import io.lstrack.core.internal.law.Ownership;
import io.lstrack.core.internal.law.Portions;
import java.util.List;
import java.util.function.IntFunction;

/** All that follows from a tracker's settings, worked out once and shared by a process's agents. */
public final class Plan {
  private final Tracker tracker;
  private final Layout layout;
  private final Ownership ownership;
  private final Rows rows;
  private final Portions portions;
  private final Fingerprint shared;
  private final long digest;
  private final IntFunction<AgentLaw> laws;

  /** Finds the gains, and factorises the model if the law is the calibrated one. */
  public Plan(Tracker tracker) {
    this.tracker = tracker;
    layout = new Layout(tracker);
    ownership = new Ownership(tracker);
    rows = Rows.weighted(tracker.model());
    portions = Portions.of(tracker);
    if (tracker.law() instanceof Law.Classic law) {
      ClassicSettings settings = ClassicGains.resolve(tracker, law);
      shared = Fingerprint.shared(tracker, settings);
      laws = agent -> new ClassicLaw(rowsOf(agent), settings);
    } else {
      double accuracy = ((Law.Calibrated) tracker.law()).accuracy();
      ConsensusGains gains = ConsensusGains.of(tracker.graph(), accuracy);
      Calibration calibration = new Calibration(rows, gains.shrink());
      int agents = tracker.graph().agents().size();
      shared = Fingerprint.shared(tracker, null);
      laws = agent -> new CalibratedLaw(calibration, gains, portions, agents, firstRowOf(agent));
    }
    digest = shared.digest();
  }

  public Tracker tracker() {
    return tracker;
  }

  public Layout layout() {
    return layout;
  }

  /** The settings on which a site's state depends. */
  public Fingerprint fingerprintOf(Site site) {
    return shared.forSite(tracker, site);
  }

  /** Refuses a site whose rows the model lacks. */
  public static void requireRows(Tracker tracker, Site site) {
    if (!tracker.model().agents().containsAll(site.agents())) {
      throw new BadInputException(
          "the model has no sensors of site " + site.name() + ", so its agents cannot run here");
    }
  }

  /** An agent's law in its initial state. */
  public AgentLaw newLaw(int agent) {
    return laws.apply(agent);
  }

  Fingerprint shared() {
    return shared;
  }

  long digest() {
    return digest;
  }

  Portions portions() {
    return portions;
  }

  long graceMs() {
    return tracker.grace().toMillis();
  }

  String nameOf(int agent) {
    return tracker.graph().agents().get(agent);
  }

  int firstRowOf(int agent) {
    return ownership.first(agent);
  }

  Rows rowsOf(int agent) {
    return rows.slice(ownership.first(agent), ownership.end(agent));
  }

  List<Sensor> sensorsOf(int agent) {
    return tracker.model().sensors().subList(ownership.first(agent), ownership.end(agent));
  }

  /** A sensor's name, or "agent#place" if the model lacks its site. */
  String sensorName(int id) {
    List<Sensor> sensors = sensorsOf(SensorId.agent(id));
    int place = SensorId.place(id);
    return place < sensors.size()
        ? sensors.get(place).name()
        : nameOf(SensorId.agent(id)) + "#" + (place + 1);
  }
}
