package io.lstrack.core.internal.plan;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Law;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.Adjacency;
import io.lstrack.core.internal.Format;
import io.lstrack.core.internal.algebra.ExactGroups;
import io.lstrack.core.internal.algebra.Factorisation;
import io.lstrack.core.internal.algebra.SparseMatrix;
import io.lstrack.core.internal.algebra.WeightedRows;
import io.lstrack.core.internal.filter.Conditioner;
import io.lstrack.core.internal.filter.LowPass;
import io.lstrack.core.internal.format1.Format1Law;
import io.lstrack.core.internal.law.AgentLaw;
import io.lstrack.core.internal.law.CalibratedLaw;
import io.lstrack.core.internal.law.CalibratedSettings;
import io.lstrack.core.internal.law.ClassicGains;
import io.lstrack.core.internal.law.ClassicLaw;
import io.lstrack.core.internal.law.ClassicSettings;
import io.lstrack.core.internal.law.Ownership;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All that follows from a tracker's settings, worked out once and shared by a process's agents. */
public final class Plan {
  private static final int MAX_RECENT_SPLITS = 16;

  private final Tracker tracker;
  private final Layout layout;
  private final Ownership ownership;
  private final SparseMatrix rows;
  private final LowPass lowPass;
  private final Fingerprint shared;
  private final long digest;
  private final int entriesPerRecord;

  // One of the two is null.
  private final @Nullable ClassicSettings classic;
  private final @Nullable CalibratedSettings calibrated;

  private Format1Law.@Nullable Settings format1;

  /** By the links that are down, and then by agent. */
  private final Map<BitSet, List<Part>> recentParts = new LinkedHashMap<>(16, 1, true);

  /** Finds the gains, and factorises the model if the law is the calibrated one. */
  public Plan(Tracker tracker) {
    this.tracker = tracker;
    layout = new Layout(tracker);
    ownership = new Ownership(tracker);
    rows = SparseMatrix.of(tracker.model());
    lowPass = LowPass.of(tracker);
    entriesPerRecord = tracker.statedBandwidth().orElse(Integer.MAX_VALUE);
    classic = tracker.law() instanceof Law.Classic law ? ClassicGains.resolve(tracker, law) : null;
    calibrated =
        tracker.law() instanceof Law.Calibrated law ? CalibratedSettings.of(tracker, law) : null;
    shared = Fingerprint.shared(tracker, classic);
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

  /**
   * The factorisation of all rows in the model. The classic law needs none, so there each call
   * makes one.
   */
  public Factorisation wholeFit() {
    return calibrated != null
        ? calibrated.calibration().whole()
        : new Factorisation(WeightedRows.of(tracker.model()));
  }

  /** Whether some exact row follows from the others, so that their readings can contradict. */
  public boolean exactRowsRepeat() {
    return calibrated != null && calibrated.calibration().whole().inverse().exactRowsRepeat();
  }

  /** Only the calibrated law has these. */
  public ExactGroups exactGroups() {
    return requireNonNull(calibrated).exactGroups();
  }

  /** The classic law's gains and schedule, or null under the calibrated law. */
  public @Nullable ClassicSettings classic() {
    return classic;
  }

  /** The same tracker with all agents on one site. The model must hold every site's rows. */
  public static Tracker.Builder asOneSite(Tracker tracker) {
    tracker.sites().forEach(site -> requireRows(tracker, site));
    return withoutLinks(tracker).sites(Map.of());
  }

  /** The same tracker on sites that share a cluster, and wait for each other. */
  public static Tracker.Builder withoutLinks(Tracker tracker) {
    return tracker.toBuilder().patience(null).clusters(Map.of());
  }

  /** An agent's part of the graph when the links with these numbers are down. */
  public synchronized Part partOf(int agent, BitSet linksDown) {
    List<Part> parts = recentParts.computeIfAbsent(linksDown, down -> Part.all(this, down));
    if (recentParts.size() > MAX_RECENT_SPLITS) {
      recentParts.remove(recentParts.keySet().iterator().next());
    }
    return parts.get(agent);
  }

  CalibratedSettings calibratedOn(Adjacency part) {
    CalibratedSettings whole = requireNonNull(calibrated);
    return Arrays.deepEquals(part.neighbours(), Adjacency.of(tracker.graph().agents(), tracker.graph()::neighbours).neighbours())
        ? whole
        : whole.on(part, ((Law.Calibrated) tracker.law()).accuracy());
  }

  /** The most steps in one attempt. */
  public int maxSteps() {
    return calibrated == null ? 1 : calibrated.maxSteps();
  }

  /** The law with which an agent goes on in another part. */
  public synchronized AgentLaw lawIn(Part part, int agent, AgentLaw current) {
    if (current instanceof ClassicLaw tracking) {
      tracking.forgetNeighbours();
      return tracking;
    }
    return new CalibratedLaw(part.calibrated(), firstRowOf(agent));
  }

  /** An agent's law in its initial state. */
  public AgentLaw newLaw(int agent) {
    if (classic == null) {
      return new CalibratedLaw(requireNonNull(calibrated), firstRowOf(agent));
    }
    List<Sensor> sensors = sensorsOf(agent);
    return new ClassicLaw(rowsOf(agent).map((r, j, a) -> a / sensors.get(r).sigma()), classic);
  }

  /** The law that takes over when an agent changes to the rules of a {@link Format}. */
  public synchronized AgentLaw lawUnder(int format, int agent, AgentLaw current) {
    if (calibrated == null) {
      return current;
    }
    if (format > Format.V1) {
      return newLaw(agent);
    }
    format1 =
        format1 != null ? format1 : new Format1Law.Settings(tracker, calibrated.calibration());
    return new Format1Law(format1, firstRowOf(agent));
  }

  /** An agent's filters in their initial state. */
  public Conditioner newConditioner(int agent) {
    return new Conditioner(tracker, lowPass, sensorsOf(agent));
  }

  public Fingerprint shared() {
    return shared;
  }

  public long digest() {
    return digest;
  }

  /** The most estimate entries in one record. */
  public int entriesPerRecord() {
    return entriesPerRecord;
  }

  public long graceMs() {
    return tracker.grace().toMillis();
  }

  public String nameOf(int agent) {
    return tracker.graph().agents().get(agent);
  }

  public int firstRowOf(int agent) {
    return ownership.first(agent);
  }

  /** An agent's rows, not weighted. */
  public SparseMatrix rowsOf(int agent) {
    return rows.slice(ownership.first(agent), ownership.end(agent));
  }

  public List<Sensor> sensorsOf(int agent) {
    return tracker.model().sensors().subList(ownership.first(agent), ownership.end(agent));
  }

  /** A sensor's name, or "agent#place" if the model lacks its site. */
  public String sensorName(int id) {
    List<Sensor> sensors = sensorsOf(SensorId.agent(id));
    int place = SensorId.place(id);
    return place < sensors.size()
        ? sensors.get(place).name()
        : nameOf(SensorId.agent(id)) + "#" + (place + 1);
  }
}
