package io.lstrack.core.internal.plan;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Graph;
import io.lstrack.core.Law;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.Adjacency;
import io.lstrack.core.internal.Format;
import io.lstrack.core.internal.Names;
import io.lstrack.core.internal.Recent;
import io.lstrack.core.internal.SensorId;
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
import io.lstrack.core.internal.law.FactorCache;
import io.lstrack.core.internal.law.FactorFits;
import io.lstrack.core.internal.law.ModelFits;
import io.lstrack.core.internal.law.Ownership;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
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

  // Under the calibrated law, one of the two is null.
  private final ModelFits.@Nullable Shared wholeModel;
  private final @Nullable FactorCache factors;
  private Format1Law.@Nullable Settings format1;

  private final Map<String, Integer> sitesBySensor = new HashMap<>();

  /** By the links that are down, and then by agent. */
  private final Recent<BitSet, List<Part>> recentParts = new Recent<>(MAX_RECENT_SPLITS);

  /** Finds the gains, and factorises the model if the law is the calibrated one. */
  public Plan(Tracker tracker) {
    this(tracker, null);
  }

  private Plan(Tracker tracker, @Nullable Plan first) {
    this.tracker = tracker;
    layout = new Layout(tracker);
    ownership = new Ownership(tracker);
    rows = SparseMatrix.of(tracker.model());
    lowPass = LowPass.of(tracker);
    entriesPerRecord = tracker.statedBandwidth().orElse(Integer.MAX_VALUE);
    if (first != null) {
      classic = first.classic;
    } else {
      classic =
          tracker.law() instanceof Law.Classic law ? ClassicGains.resolve(tracker, law) : null;
    }
    calibrated =
        tracker.law() instanceof Law.Calibrated law ? CalibratedSettings.of(tracker, law) : null;
    wholeModel =
        calibrated == null || lacksRows(tracker) ? null : ModelFits.Shared.of(tracker, calibrated);
    factors =
        calibrated == null || wholeModel != null ? null : new FactorCache(tracker, calibrated);
    shared = first != null ? first.shared : Fingerprint.shared(tracker, classic);
    digest = shared.digest();
  }

  /** The plan after a change. It keeps the classic law's gains, and the fingerprint. */
  public Plan revised(Tracker changed) {
    return new Plan(changed, this);
  }

  /** Whether all sites must have the same model. */
  public boolean sharesModel() {
    return wholeModel != null && tracker.sites().size() > 1;
  }

  /** Whether a site has a sensor of this name that is not a constant row. */
  synchronized boolean takesReadings(int site, String sensor) {
    if (sitesBySensor.isEmpty()) {
      for (int agent = 0; agent < tracker.graph().agents().size(); agent++) {
        int host = layout.siteOf(agent);
        sensorsOf(agent).forEach(it -> sitesBySensor.put(it.name(), it.isConstant() ? -1 : host));
      }
    }
    return sitesBySensor.getOrDefault(sensor, -1) == site;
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

  /** Whether the model holds the rows of only some sites. */
  public static boolean lacksRows(Tracker tracker) {
    return tracker.model().agents().size() < tracker.graph().agents().size();
  }

  /** The tracker as a site has it that holds only its own rows. */
  public static Tracker withRowsOf(Site site, Tracker tracker) {
    Model model = tracker.model();
    Graph graph = tracker.graph();
    List<List<String>> pairs = new ArrayList<>();
    for (int agent = 0; agent < graph.agents().size(); agent++) {
      for (int neighbour : graph.neighbours(agent)) {
        pairs.add(List.of(graph.agents().get(agent), graph.agents().get(neighbour)));
      }
    }
    List<Sensor> own =
        model.sensors().stream().filter(it -> site.agents().contains(it.agent())).toList();
    return tracker.toBuilder().graph(pairs).model(new Model(model.unknowns(), own)).build();
  }

  /**
   * Refuses plans that the sites of one tracker cannot have.
   *
   * @param names gives what to call the plan with an index
   */
  public static void requireAgreement(List<Plan> plans, IntFunction<String> names) {
    Map<String, String> owners = new HashMap<>();
    for (int i = 0; i < plans.size(); i++) {
      String differences =
          plans.get(i).shared.differences(plans.get(0).shared, "in " + names.apply(0));
      if (!differences.isEmpty()) {
        throw new BadInputException(names.apply(i) + " has other settings: " + differences);
      }
      for (Sensor sensor : plans.get(i).tracker.model().sensors()) {
        String owner = owners.computeIfAbsent(sensor.name(), any -> sensor.agent());
        if (!owner.equals(sensor.agent())) {
          throw new BadInputException(
              "%s: agent %s also has a sensor %s, so a reading could be either's: rename one"
                  .formatted(names.apply(i), Names.quote(owner), Names.quote(sensor.name())));
        }
      }
    }
  }

  /** Refuses a site whose rows the model lacks. */
  public static void requireRows(Tracker tracker, Site site) {
    if (!tracker.model().agents().containsAll(site.agents())) {
      throw new BadInputException(
          "the model has no sensors of site " + site.name() + ": use that site's own file");
    }
  }

  /** The factorisation of all rows in the model. If the law needs none, each call makes one. */
  public Factorisation wholeFit() {
    return wholeModel != null
        ? wholeModel.calibration().whole()
        : new Factorisation(WeightedRows.of(tracker.model()));
  }

  /** Whether agents trade the factors of their rows, since they do not know each other's. */
  public boolean tradesFactors() {
    return factors != null;
  }

  /** The classic law's gains and schedule, or null under the calibrated law. */
  public @Nullable ClassicSettings classic() {
    return classic;
  }

  /** The same tracker with all agents on one site. The model must hold every site's rows. */
  public static Tracker.Builder asOneSite(Tracker tracker) {
    tracker.sites().forEach(site -> requireRows(tracker, site));
    return withoutLinks(tracker)
        .sites(Map.of())
        .sources(tracker.sources().stream().map(it -> it.withSite("")).toList());
  }

  /** The same tracker on sites that share a cluster, and wait for each other. */
  public static Tracker.Builder withoutLinks(Tracker tracker) {
    return tracker.toBuilder().patience(null).clusters(Map.of());
  }

  /** An agent's part of the graph when the links with these numbers are down. */
  public Part partOf(int agent, BitSet linksDown) {
    return recentParts.get(linksDown, down -> Part.all(this, down)).get(agent);
  }

  CalibratedSettings calibratedOn(Adjacency part) {
    CalibratedSettings whole = requireNonNull(calibrated);
    return Arrays.deepEquals(
            part.neighbours(),
            Adjacency.of(tracker.graph().agents(), tracker.graph()::neighbours).neighbours())
        ? whole
        : whole.on(part);
  }

  /** The most steps in an attempt of any site. */
  public int maxSteps() {
    return calibrated == null ? 1 : CalibratedSettings.mostSteps(calibrated.unknowns());
  }

  /** The exchanges that the law takes for a step without gaps. */
  public int exchangesPerStep() {
    return classic != null
        ? classic.roundsPerStep()
        : requireNonNull(calibrated).consensus().gains().length;
  }

  /** Where an agent keeps the others' factors, or null if it needs none. */
  public @Nullable FactorFits newFactors(int agent, Part part) {
    int agents = tracker.graph().agents().size();
    return factors == null ? null : new FactorFits(factors, agent, agents, part.agents());
  }

  /**
   * An agent's law in its initial state.
   *
   * @param factors what {@link #newFactors} has given
   */
  public AgentLaw newLaw(int agent, Part part, @Nullable FactorFits factors) {
    if (classic == null) {
      return new CalibratedLaw(part.calibrated(), factors != null ? factors : fitsOf(agent));
    }
    List<Sensor> sensors = sensorsOf(agent);
    return new ClassicLaw(rowsOf(agent).map((r, j, a) -> a / sensors.get(r).sigma()), classic);
  }

  /** The law that takes over when an agent changes to the rules of a {@link Format}. */
  public synchronized AgentLaw lawUnder(int format, int agent, AgentLaw current) {
    if (wholeModel == null) {
      return current;
    }
    if (format > Format.V1) {
      return new CalibratedLaw(requireNonNull(calibrated), fitsOf(agent));
    }
    format1 = format1 != null ? format1 : new Format1Law.Settings(tracker);
    return new Format1Law(format1, fitsOf(agent));
  }

  private ModelFits fitsOf(int agent) {
    return new ModelFits(requireNonNull(wholeModel), agent);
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

  public Ownership ownership() {
    return ownership;
  }

  /** An agent's rows, not weighted. */
  public SparseMatrix rowsOf(int agent) {
    return rows.slice(ownership.first(agent), ownership.end(agent));
  }

  public List<Sensor> sensorsOf(int agent) {
    return tracker.model().sensors().subList(ownership.first(agent), ownership.end(agent));
  }

  /** A sensor's name. If the model lacks its site, that is "agent#place", or "agent#*" for all. */
  public String sensorName(int id) {
    List<Sensor> sensors = sensorsOf(SensorId.agent(id));
    int place = SensorId.place(id);
    return place < sensors.size()
        ? sensors.get(place).name()
        : nameOf(SensorId.agent(id)) + "#" + (SensorId.isAbsence(id) ? "*" : place + 1);
  }
}
