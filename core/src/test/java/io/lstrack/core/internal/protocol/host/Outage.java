package io.lstrack.core.internal.protocol.host;

/**
 * Something that befalls a site, or its link to another, for a time.
 *
 * @param other the site at the link's other end
 */
record Outage(Kind kind, int site, int other, long from, long until) {
  enum Kind {
    /** Its instances die, and new ones start afterwards. */
    KILL,
    /** Its instances stand still, and then go on. */
    PAUSE,
    /** Its router stands still, while its border still answers. */
    STALL,
    /** It is stopped, reset, and started. */
    RESET,
    CUT,
    /** The other cannot read from the site. */
    ONE_WAY,
    /** Records take half of the outage's length to cross. */
    SLOW,
    /** As {@link #ONE_WAY}, and retention deletes all that has not been read. */
    HOLE
  }

  boolean lastsAt(long time) {
    return from <= time && time < until;
  }

  boolean stops(FakeTask task) {
    return task.address.site() == site
        && switch (kind) {
          case KILL, PAUSE, RESET -> true;
          case STALL -> task instanceof FakeTask.Routing;
          default -> false;
        };
  }
}
