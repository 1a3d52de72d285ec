package io.lstrack.core.internal.protocol.plan;

import io.lstrack.core.internal.protocol.plan.Layout.Link;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * An opinion on which links are up, and on which life each site is in. Views only grow, and two
 * merge into one that is at least as large as either, so all who hear each other come to hold the
 * same. Until then they need not agree: a portion counts only in the very view that it was made in.
 * It is immutable.
 */
public final class View {
  private static final long UNKNOWN = 0;

  /** By link: even is up, odd is down. */
  private final long[] counters;

  /** By site. Only the site itself raises its generation, so the highest has its present life. */
  private final long[] generations;

  private final long[] lives;
  private final long fingerprint;
  private final long digest;

  private View(long fingerprint, long[] counters, long[] generations, long[] lives) {
    this.fingerprint = fingerprint;
    this.counters = counters;
    this.generations = generations;
    this.lives = lives;
    ByteWriter bytes = new ByteWriter();
    write(bytes);
    digest = bytes.digest();
  }

  /** A new site's view: every link is up, and no life is known but its own. */
  public static View first(Plan plan, int site, String life) {
    long[] generations = new long[plan.tracker().sites().size()];
    long[] lives = new long[generations.length];
    generations[site] = 1;
    lives[site] = new ByteWriter().putString(life).digest();
    return new View(plan.digest(), new long[plan.layout().links().size()], generations, lives);
  }

  /** Differs between any two views, and so stands for this one. */
  public long digest() {
    return digest;
  }

  /** Whether the other was made under the same settings. */
  public boolean fits(View other) {
    return fingerprint == other.fingerprint
        && counters.length == other.counters.length
        && generations.length == other.generations.length
        && lives.length == other.lives.length;
  }

  public boolean isUp(int link) {
    return (counters[link] & 1) == 0;
  }

  public BitSet linksDown() {
    BitSet down = new BitSet();
    IntStream.range(0, counters.length).filter(link -> !isUp(link)).forEach(down::set);
    return down;
  }

  /** The next view, in which a link that was up is down, or the other way round. */
  public View toggled(int link) {
    long[] raised = counters.clone();
    raised[link]++;
    return new View(fingerprint, raised, generations, lives);
  }

  /**
   * A view that says the same but is new to everybody, so that all begin their attempts again.
   *
   * @param now makes it new even if this view is not the site's latest
   */
  public View renewed(int site, long now) {
    long[] raised = generations.clone();
    raised[site] = Math.max(now, raised[site] + 1);
    return new View(fingerprint, counters, raised, lives);
  }

  /** The sites of which the two know different lives, since they have been reset. */
  public IntStream sitesReset(View other) {
    return IntStream.range(0, lives.length)
        .filter(site -> generations[site] != UNKNOWN && other.generations[site] != UNKNOWN)
        .filter(site -> lives[site] != other.lives[site]);
  }

  /**
   * What a site makes of its view and another. A link that was up for an earlier life is down for
   * the new one, which has the whole history to work off.
   */
  public View merge(View other, int ownSite, Layout layout) {
    if (digest == other.digest) {
      return this;
    }
    long[] mergedGenerations = generations.clone();
    long[] mergedLives = lives.clone();
    for (int site = 0; site < lives.length; site++) {
      int order = Long.compare(other.generations[site], generations[site]);
      if (order > 0 || (order == 0 && other.lives[site] > lives[site])) {
        boolean outlived = site == ownSite && other.lives[site] != lives[site];
        mergedGenerations[site] = other.generations[site] + (outlived ? 1 : 0);
        mergedLives[site] = outlived ? lives[site] : other.lives[site];
      }
    }
    long[] merged = new long[counters.length];
    for (int number = 0; number < merged.length; number++) {
      Link link = layout.links().get(number);
      merged[number] =
          Math.max(
              counters[number] | (isOutdated(link, mergedLives) ? 1 : 0),
              other.counters[number] | (other.isOutdated(link, mergedLives) ? 1 : 0));
    }
    return new View(fingerprint, merged, mergedGenerations, mergedLives);
  }

  private boolean isOutdated(Link link, long[] presentLives) {
    return IntStream.of(link.low(), link.high())
        .anyMatch(site -> generations[site] != UNKNOWN && lives[site] != presentLives[site]);
  }

  public void write(ByteWriter out) {
    out.putLong(fingerprint).putLongs(counters).putLongs(generations).putLongs(lives);
  }

  public static View read(ByteReader in) {
    return new View(in.getLong(), in.getLongs(), in.getLongs(), in.getLongs());
  }
}
