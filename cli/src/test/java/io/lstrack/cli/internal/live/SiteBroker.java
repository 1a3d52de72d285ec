package io.lstrack.cli.internal.live;

import io.lstrack.cli.internal.Child;
import io.lstrack.embedded.internal.EmbeddedCluster;
import io.lstrack.testing.Cable;
import io.lstrack.testing.Ports;
import io.lstrack.testing.SecuredBroker;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Supplier;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;

/**
 * One site's broker, in a process of its own and with ACLs. Each neighbour reaches it through a
 * cable of its own. A user's name is its site's.
 */
final class SiteBroker implements AutoCloseable {
  final Path folder;
  private final String site;
  private final int port = Ports.free();
  private final Map<String, Cable> cables = new HashMap<>();
  private Child process;

  /** The broker's clock. */
  private record Skewed(long aheadMs) implements Time {
    @Override
    public long milliseconds() {
      return SYSTEM.milliseconds() + aheadMs;
    }

    @Override
    public long nanoseconds() {
      return SYSTEM.nanoseconds();
    }

    @Override
    public void sleep(long ms) {
      SYSTEM.sleep(ms);
    }

    @Override
    public void waitObject(Object lock, Supplier<Boolean> condition, long deadlineMs)
        throws InterruptedException {
      SYSTEM.waitObject(lock, condition, deadlineMs - aheadMs);
    }
  }

  SiteBroker(Path folder, String site, List<String> sites) throws IOException {
    this.folder = Files.createDirectories(folder);
    this.site = site;
    Map<String, String> passwords = new HashMap<>(Map.of("admin", "admin"));
    List<String> listeners = new ArrayList<>(List.of("CLIENT"));
    for (String user : sites) {
      passwords.put(user, passwordOf(user));
      if (!user.equals(site)) {
        cables.put(user, new Cable());
        listeners.add(cables.get(user).listener());
      }
    }
    Properties properties = new Properties();
    properties.putAll(Cable.listeners(port, "SASL_PLAINTEXT", List.copyOf(cables.values())));
    properties.putAll(SecuredBroker.settings(passwords, listeners));
    try (Writer file = Files.newBufferedWriter(folder.resolve("broker.properties"))) {
      properties.store(file, null);
    }
  }

  /** Takes the port, and how far the clock is ahead in milliseconds. */
  public static void main(String[] args) throws Exception {
    Map<String, String> properties = Utils.propsToStringMap(Utils.loadProps("broker.properties"));
    Time clock = new Skewed(Long.parseLong(args[1]));
    EmbeddedCluster.start(Path.of("data"), Integer.parseInt(args[0]), 0, properties, clock);
    System.out.println("ready");
    Thread.currentThread().join();
  }

  void start(long aheadMs) throws IOException {
    List<Object> java = Child.LSTRACK.subList(0, Child.LSTRACK.size() - 1);
    process = new Child(folder, Map.of(), java, SiteBroker.class.getName(), port, aheadMs);
  }

  void awaitReady() throws Exception {
    process.await(() -> process.out().contains("ready"));
  }

  void kill() throws IOException {
    process.close();
  }

  /** Exactly the ACLs that docs/sites.md lists. */
  void grant(String tracker) throws Exception {
    String id = tracker + "." + site;
    SecuredBroker.allow(login("admin"), site, AclOperation.ALL, ResourceType.TOPIC, id + ".*");
    SecuredBroker.allow(login("admin"), site, AclOperation.ALL, ResourceType.TOPIC, id + "-*");
    SecuredBroker.allow(login("admin"), site, AclOperation.ALL, ResourceType.GROUP, id);
    for (String neighbour : cables.keySet()) {
      String link = id + ".to." + neighbour;
      SecuredBroker.allow(login("admin"), neighbour, AclOperation.READ, ResourceType.TOPIC, link);
    }
  }

  Cable cableOf(String neighbour) {
    return cables.get(neighbour);
  }

  /** A neighbour's way is through its cable. */
  Map<String, Object> login(String user) {
    Map<String, Object> client = new HashMap<>(SecuredBroker.credentials(user, passwordOf(user)));
    client.put(
        "bootstrap.servers",
        cables.containsKey(user) ? cables.get(user).address() : "127.0.0.1:" + port);
    return client;
  }

  private static String passwordOf(String user) {
    return user.equals("admin") ? user : "password-of-" + user;
  }

  @Override
  public void close() throws IOException {
    kill();
    for (Cable cable : cables.values()) {
      cable.close();
    }
  }
}
