package io.lstrack.testing;

import static java.util.Objects.requireNonNull;

import io.lstrack.embedded.internal.EmbeddedCluster;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;

/** An embedded cluster that wants SASL/PLAIN, and allows a user nothing without an ACL. */
public final class SecuredBroker implements AutoCloseable {
  public static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required ";

  private final EmbeddedCluster cluster;
  private final Map<String, String> passwords = new HashMap<>(Map.of("admin", "admin"));

  /** Starts with these users and their passwords, and the super user {@code admin}. */
  public SecuredBroker(Path folder, Map<String, String> users) {
    this(folder, users, Map.of());
  }

  /** The same with more properties for the broker. */
  public SecuredBroker(Path folder, Map<String, String> users, Map<String, String> more) {
    passwords.putAll(users);
    Map<String, String> broker = new HashMap<>(more);
    broker.putAll(settings(passwords, List.of("CLIENT")));
    broker.put("listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT");
    cluster = EmbeddedCluster.start(folder, 0, 0, broker);
  }

  /** A broker's properties for these users, among them {@code admin}, on these SASL listeners. */
  public static Map<String, String> settings(
      Map<String, String> passwords, List<String> listeners) {
    StringBuilder jaas = new StringBuilder(LOGIN + "username=admin password=admin");
    passwords.forEach((user, password) -> jaas.append(" user_%s=\"%s\"".formatted(user, password)));
    Map<String, String> broker = new HashMap<>();
    broker.put("sasl.enabled.mechanisms", "PLAIN");
    broker.put("sasl.mechanism.inter.broker.protocol", "PLAIN");
    broker.put("authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer");
    broker.put("super.users", "User:admin;User:ANONYMOUS");
    for (String listener : listeners) {
      String name = listener.toLowerCase(Locale.ROOT);
      broker.put("listener.name." + name + ".plain.sasl.jaas.config", jaas + ";");
    }
    return broker;
  }

  /** The client properties with which a user logs in to any such broker. */
  public static Map<String, String> credentials(String user, String password) {
    return Map.of(
        "security.protocol", "SASL_PLAINTEXT",
        "sasl.mechanism", "PLAIN",
        "sasl.jaas.config", LOGIN + "username=%s password=\"%s\";".formatted(user, password));
  }

  /** A user's client properties. */
  public Map<String, Object> login(String user) {
    Map<String, Object> client = new HashMap<>(cluster.clientProperties());
    client.putAll(credentials(user, requireNonNull(passwords.get(user))));
    return client;
  }

  /**
   * Allows a user an operation, and waits until that is in force. A name that ends in {@code *} is
   * a prefix.
   */
  public void allow(String user, AclOperation operation, ResourceType type, String name)
      throws Exception {
    allow(login("admin"), user, operation, type, name);
  }

  /** The same on any such broker, given the client properties of its {@code admin}. */
  public static void allow(
      Map<String, Object> asAdmin,
      String user,
      AclOperation operation,
      ResourceType type,
      String name)
      throws Exception {
    AclBinding acl =
        new AclBinding(
            new ResourcePattern(
                type,
                name.replace("*", ""),
                name.endsWith("*") ? PatternType.PREFIXED : PatternType.LITERAL),
            new AccessControlEntry("User:" + user, "*", operation, AclPermissionType.ALLOW));
    try (Admin admin = Admin.create(asAdmin)) {
      admin.createAcls(List.of(acl)).all().get();
      Live.await(
          "the ACL holds", () -> !admin.describeAcls(acl.toFilter()).values().get().isEmpty());
    }
  }

  public EmbeddedCluster cluster() {
    return cluster;
  }

  @Override
  public void close() {
    cluster.close();
  }
}
