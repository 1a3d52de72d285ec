package io.lstrack.streams.internal.broker;

import static io.lstrack.streams.internal.broker.Clients.await;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.input.config.ClientProperties;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.GroupNotEmptyException;
import org.apache.kafka.common.errors.GroupSubscribedToTopicException;

/** Deletes a site's state on the brokers. */
public final class Reset implements AutoCloseable {
  private final Tracker tracker;
  private final Site site;
  private final ClientProperties client;
  private final Topics topics;
  private final Admin admin;

  public Reset(Tracker tracker, Site site, ClientProperties client) {
    this.tracker = tracker;
    this.site = site;
    this.client = client;
    topics = new Topics(tracker, site, client);
    admin = topics.admin();
  }

  /**
   * Deletes the tracker's offsets and then {@link Topics#names}. Refuses while an instance runs.
   */
  public void delete(boolean withRecords) {
    Duration session = new StreamsProperties(tracker, site, client).sessionTimeout();
    Instant giveUp = Instant.now().plus(session).plusSeconds(2);
    while (!deleteOffsets()) {
      if (Instant.now().isAfter(giveUp)) {
        throw new BadInputException(
            site.applicationId()
                + " is running: stop all instances first. One that was killed counts until its"
                + " session ends; this waited for a session of "
                + session.toSeconds()
                + " s");
      }
      LockSupport.parkNanos(Duration.ofMillis(250).toNanos());
    }
    List<String> present =
        Topics.names(tracker, site, withRecords).stream().filter(this::isThere).toList();
    await(admin.deleteTopics(present).all());
    present.forEach(name -> topics.awaitPresence(name, false));
  }

  /** Has the next run pass over the observations that Kafka holds now. */
  public void skipObservations() {
    // A tracker that has never run may have sources with a history.
    topics.create();
    List<TopicPartition> partitions =
        topics.inputs().stream().flatMap(topic -> Topics.partitionsOf(topic).stream()).toList();
    Map<TopicPartition, OffsetAndMetadata> ends = new HashMap<>();
    new Offsets(admin, site.applicationId())
        .list(partitions, OffsetSpec.latest())
        .forEach((partition, end) -> ends.put(partition, new OffsetAndMetadata(end)));
    await(admin.alterConsumerGroupOffsets(site.applicationId(), ends).all());
  }

  /**
   * Deletes the tracker's offsets, and the group too unless a user's nodes have offsets in it.
   * Returns false while the group has members; an instance that failed stays one until its session
   * ends.
   */
  private boolean deleteOffsets() {
    String group = site.applicationId();
    try {
      Set<TopicPartition> all =
          await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()).keySet();
      Set<String> inputs = new HashSet<>(Input.topics(tracker, site));
      inputs.add(site.exchangeTopic());
      Set<TopicPartition> own =
          all.stream().filter(it -> inputs.contains(it.topic())).collect(Collectors.toSet());
      if (own.size() == all.size()) {
        await(admin.deleteConsumerGroups(List.of(group)).all());
      } else if (!own.isEmpty()) {
        await(admin.deleteConsumerGroupOffsets(group, own).all());
      }
      return true;
    } catch (GroupIdNotFoundException none) {
      return true;
    } catch (GroupNotEmptyException | GroupSubscribedToTopicException e) {
      return false;
    }
  }

  /**
   * Whether a topic exists. ACLs that were written for release 0.1.0 may not cover the model topic.
   */
  private boolean isThere(String topic) {
    try {
      return topics.describe(topic) != null;
    } catch (AuthorizationException denied) {
      if (topic.equals(site.modelTopic())) {
        return false;
      }
      throw denied;
    }
  }

  @Override
  public void close() {
    topics.close();
  }
}
