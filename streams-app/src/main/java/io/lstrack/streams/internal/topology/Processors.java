package io.lstrack.streams.internal.topology;

import io.lstrack.core.AgentEstimate;
import io.lstrack.core.internal.input.config.ClientProperties;
import io.lstrack.core.internal.input.records.RecordReader;
import io.lstrack.core.internal.protocol.driver.PartitionHost;
import io.lstrack.core.internal.protocol.driver.SiteBorder;
import io.lstrack.core.internal.protocol.driver.SiteProtocol;
import io.lstrack.core.internal.protocol.storage.Store;
import io.lstrack.core.internal.support.WarningCounts;
import io.lstrack.streams.internal.broker.Input;
import io.lstrack.streams.internal.broker.Topics;
import io.lstrack.streams.internal.broker.Topics.TopicIds;
import io.lstrack.streams.internal.metrics.Activity;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds the processors of a site's tasks, and gives each of their parts only what it needs. */
final class Processors {
  private static final Logger LOG = LoggerFactory.getLogger(Processors.class);

  /** The site as the tracker's file has it. The environment's protocol also has the changes. */
  private final SiteProtocol file;

  private final Environment environment;
  private final ClientProperties client;
  private final RecordCodec codec;
  private final Activity activity;
  private final BooleanSupplier siteClosed;
  private final WarningCounts warnings = new WarningCounts();

  Processors(
      SiteProtocol file,
      Environment environment,
      ClientProperties client,
      RecordCodec codec,
      Activity activity,
      BooleanSupplier siteClosed) {
    this.file = file;
    this.environment = environment;
    this.client = client;
    this.codec = codec;
    this.activity = activity;
    this.siteClosed = siteClosed;
  }

  RouterProcessor startRouter(ProcessorContext<byte[], byte[]> context) {
    // This stops wrong settings before they consume an observation.
    Store store = checkedStore(context, Topics.ROUTER_STORE);
    SiteProtocol protocol = environment.protocol();
    Sinks sinks = sinks(context, SiteTopology.ROUTER, rejects());
    Map<String, InputPartition> partitions = new LinkedHashMap<>();
    for (Input input : environment.topicIds().inputs()) {
      int router = input.firstRouter() + context.taskId().partition();
      partitions.put(
          input.topic(),
          new InputPartition(
              input,
              codec,
              RecordReader.of(file.tracker(), file.site(), input.topic()),
              environment.progress(input, context, store),
              sinks,
              activity,
              committed -> protocol.newRouter(router, store, committed, sinks)));
    }
    RouterProcessor processor =
        new RouterProcessor(context, partitions, new Heartbeat(activity.stalls()));
    processor.start(Duration.ofMillis(environment.tickIntervalMs()));
    return processor;
  }

  AgentsProcessor startAgents(ProcessorContext<byte[], byte[]> context) {
    Store store = checkedStore(context, Topics.AGENTS_STORE);
    int partition = context.taskId().partition();
    if (partition == 0) {
      environment.publishFirstRevision();
    }
    TopicIds ids = environment.topicIds();
    Rejects rejects = rejects();
    Sinks sinks = sinks(context, SiteTopology.AGENTS, rejects);
    PartitionHost host =
        environment
            .protocol()
            .newHost(
                partition,
                ids.exchange(),
                store,
                environment.journal(context),
                environment::now,
                sinks);
    AgentsProcessor processor =
        new AgentsProcessor(
            context,
            host,
            sinks,
            host.border().map(border -> startRelay(border, store, rejects)).orElse(null),
            new AgentMonitor(activity, file.tracker().timeline(), environment::now, ids.inputs()),
            new Heartbeat(activity.stalls()));
    processor.start(Duration.ofMillis(environment.tickIntervalMs()), environment::endOffsets);
    return processor;
  }

  private Relay startRelay(SiteBorder border, Store store, Rejects rejects) {
    return new Relay(
        border, file.tracker(), file.site(), client, store, rejects, activity, siteClosed);
  }

  private Store checkedStore(ProcessorContext<byte[], byte[]> context, String name) {
    Store store = new StreamsStore(context.getStateStore(name));
    TopicIds ids = environment.topicIds();
    environment.protocol().checkStore(store, ids.inputs().get(0).id(), ids.exchange());
    return store;
  }

  private Rejects rejects() {
    return new Rejects(
        file.site().rejectsTopic(),
        codec,
        environment.tuneTopics(),
        environment.topicIds().inputs(),
        activity);
  }

  private Sinks sinks(ProcessorContext<byte[], byte[]> context, String processor, Rejects rejects) {
    String life = environment.topicIds().exchange();
    return new Sinks(
        context,
        processor,
        file.siteNumber(),
        file.tracker().sites().size(),
        new EstimateBuffer(
            file.site().estimatesTopic(), life, codec, activity, this::logNewWarnings),
        rejects,
        activity);
  }

  private void logNewWarnings(AgentEstimate estimate) {
    // Whoever replays a file sums up its warnings at the end.
    if (!file.isForFile()) {
      for (String warning : warnings.add(estimate.warnings())) {
        LOG.warn("Estimates carry a warning, first at {}: {}", estimate.time(), warning);
      }
    }
  }
}
