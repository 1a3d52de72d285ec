package io.lstrack.core.internal.plan;

/**
 * A partition of a site's exchange topic, or the sender's link topic to that site.
 *
 * @param site the site's place in the tracker's list
 */
public record Address(int site, int partition) {
  private static final int LINK = -1;

  public static Address linkTo(int site) {
    return new Address(site, LINK);
  }

  public boolean isLink() {
    return partition == LINK;
  }
}
