package io.lstrack.cli.internal.dashboard;

import io.lstrack.cli.internal.output.Json;
import io.lstrack.core.Site;
import io.lstrack.core.Tracker;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.streams.TrackerInstance;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.apache.kafka.streams.StreamsMetadata;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.jspecify.annotations.Nullable;

/** Asks each of a site's instances what its agents do. Kafka Streams tells where they are. */
final class Peers implements Supplier<List<Peers.Peer>> {
  private static final int TIMEOUT_MS = 1_000;
  private static final int MAX_BYTES = 16 << 20;

  private final Tracker tracker;
  private final Layout layout;
  private final TrackerInstance instance;
  private final String ownAddress;
  private final Executor executor;

  /**
   * An instance. This one comes first.
   *
   * @param assigned the agents that the last rebalance gave it
   * @param view what it says of itself, or null if it could not be reached
   * @param problem why not
   */
  record Peer(
      String address,
      List<String> assigned,
      @Nullable InstanceView view,
      @Nullable String problem) {}

  Peers(Tracker tracker, TrackerInstance instance, String ownAddress, Executor executor) {
    this.tracker = tracker;
    layout = new Layout(tracker);
    this.instance = instance;
    this.ownAddress = ownAddress;
    this.executor = executor;
  }

  @Override
  public List<Peer> get() {
    List<CompletableFuture<Peer>> others =
        members().stream()
            .filter(member -> !addressOf(member).equals(ownAddress))
            .sorted(Comparator.comparing(Peers::addressOf))
            .map(it -> CompletableFuture.supplyAsync(() -> ask(it), executor))
            .toList();
    InstanceView own = InstanceView.of(instance);
    List<Peer> all = new ArrayList<>();
    all.add(new Peer(ownAddress, own.agents().stream().map(it -> it.name()).toList(), own, null));
    others.forEach(other -> all.add(other.join()));
    return all;
  }

  private List<StreamsMetadata> members() {
    try {
      return List.copyOf(instance.streams().metadataForAllStreamsClients());
    } catch (IllegalStateException | InvalidStateStoreException notRunning) {
      return List.of();
    }
  }

  private Peer ask(StreamsMetadata member) {
    return ask(addressOf(member), instance.site().applicationId(), agentsOf(member));
  }

  static Peer ask(String address, String application, List<String> assigned) {
    try {
      InstanceView view = fetch(address);
      return application.equals(view.application())
          ? new Peer(address, assigned, view, null)
          : new Peer(address, assigned, null, "another tracker answers there");
    } catch (UncheckedIOException notJson) {
      return new Peer(address, assigned, null, "what answers there is not lstrack");
    } catch (IOException | IllegalArgumentException e) {
      return new Peer(address, assigned, null, String.valueOf(e.getMessage()));
    }
  }

  private static InstanceView fetch(String address) throws IOException {
    URI uri = URI.create("http://" + address + InstanceView.PATH);
    HttpURLConnection connection = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
    connection.setConnectTimeout(TIMEOUT_MS);
    connection.setReadTimeout(TIMEOUT_MS);
    connection.setInstanceFollowRedirects(false);
    if (connection.getResponseCode() != HttpURLConnection.HTTP_OK) {
      throw new IOException("it answers with HTTP " + connection.getResponseCode());
    }
    try (InputStream in = connection.getInputStream()) {
      return Json.read(in.readNBytes(MAX_BYTES), InstanceView.class);
    }
  }

  private List<String> agentsOf(StreamsMetadata member) {
    Site site = instance.site();
    int number = tracker.sites().indexOf(site);
    return member.topicPartitions().stream()
        .filter(partition -> partition.topic().equals(site.exchangeTopic()))
        .map(partition -> layout.agentsAt(new Address(number, partition.partition())))
        .flatMapToInt(Arrays::stream)
        .sorted()
        .mapToObj(tracker.graph().agents()::get)
        .toList();
  }

  private static String addressOf(StreamsMetadata member) {
    String host = member.host().contains(":") ? "[" + member.host() + "]" : member.host();
    return host + ":" + member.port();
  }
}
