package io.lstrack.core;

import java.util.List;

/**
 * Agents that are hosted together, with topics of their own. A tracker without {@code sites} has
 * one site, whose name is empty.
 *
 * @param tracker the tracker's name
 * @param name the site's name
 * @param agents the agents that it hosts, sorted by name
 */
public record Site(String tracker, String name, List<String> agents) {

  /** Copies the agents. */
  public Site {
    agents = List.copyOf(agents);
  }

  /** The Kafka Streams application id, which is also the prefix of the site's topics. */
  public String applicationId() {
    return name.isEmpty() ? tracker : tracker + "." + name;
  }

  /** The topic to which sensors write. */
  public String observationsTopic() {
    return applicationId() + ".observations";
  }

  /** The topic that holds the agents' input. */
  public String exchangeTopic() {
    return applicationId() + ".exchange";
  }

  /** The topic with all that it has for a neighbour, under {@code clusters} or {@code patience}. */
  public String topicTo(Site neighbour) {
    return applicationId() + ".to." + neighbour.name;
  }

  /** The topic that holds the model that it started with, and the changes since. */
  public String modelTopic() {
    return applicationId() + ".model";
  }

  /** The topic on which the agents publish. */
  public String estimatesTopic() {
    return applicationId() + ".estimates";
  }

  /** The topic of records and readings that were not used. */
  public String rejectsTopic() {
    return applicationId() + ".rejects";
  }
}
