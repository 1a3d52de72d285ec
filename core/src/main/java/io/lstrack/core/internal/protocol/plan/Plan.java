package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.Site;
import io.lstrack.core.Tracker;

/**
 * What follows from a tracker's settings, worked out once and shared by a process's agents.
 *
 * @param shared the settings that all sites must have in common
 * @param digest stands for those in a portion
 */
public record Plan(
    Tracker tracker,
    Layout layout,
    Rows rows,
    Parts parts,
    Laws laws,
    Fingerprint shared,
    long digest) {
  /** Finds the gains. The model is factorised when an agent first needs it. */
  public static Plan of(Tracker tracker) {
    Laws laws = Laws.of(tracker);
    return of(tracker, laws, Fingerprint.shared(tracker, laws.classic()));
  }

  private static Plan of(Tracker tracker, Laws laws, Fingerprint shared) {
    Layout layout = new Layout(tracker);
    Rows rows = new Rows(tracker, layout);
    return new Plan(
        tracker, layout, rows, new Parts(tracker, layout), laws, shared, shared.digest());
  }

  /** The plan after a change. It keeps the classic law's gains, and the fingerprint. */
  public Plan revised(Tracker changed) {
    return of(changed, laws.revised(changed), shared);
  }

  /** Factorises the model now, so that the first step need not wait for it. */
  public Plan prepared() {
    laws.prepare();
    return this;
  }

  /** The settings on which a site's state depends. */
  public Fingerprint fingerprintOf(Site site) {
    return shared.forSite(tracker, site);
  }

  /** The most estimate entries in one record. */
  public int entriesPerRecord() {
    return tracker.statedBandwidth().orElse(Integer.MAX_VALUE);
  }

  public long graceMs() {
    return tracker.grace().toMillis();
  }

  public String nameOf(int agent) {
    return tracker.graph().agents().get(agent);
  }
}
