package io.lstrack.core.internal.protocol.plan;

/**
 * A partition of a site's exchange topic, its model topic, or the sender's link topic to it.
 *
 * @param site the site's place in the tracker's list
 */
public record Address(int site, int partition) {
  private static final int LINK = -1;
  private static final int MODEL = -2;

  public static Address linkTo(int site) {
    return new Address(site, LINK);
  }

  /** A site's model topic. */
  public static Address modelOf(int site) {
    return new Address(site, MODEL);
  }

  public boolean isModel() {
    return partition == MODEL;
  }

  public boolean isLink() {
    return partition == LINK;
  }
}
