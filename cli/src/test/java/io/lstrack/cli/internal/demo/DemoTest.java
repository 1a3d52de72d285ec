package io.lstrack.cli.internal.demo;

import static org.assertj.core.api.Assertions.assertThat;

import io.lstrack.cli.internal.Main;
import io.lstrack.embedded.internal.EmbeddedCluster;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class DemoTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  @Tag("full")
  void bothLawsTrackOnANamedClusterAndLeaveNoTopicOrGroup() throws Exception {
    try (EmbeddedCluster cluster = EmbeddedCluster.temporary();
        Admin admin = Admin.create(cluster.clientProperties())) {
      int status =
          demo(
              "demo",
              "--duration=3s",
              "--http-port=0",
              "--bootstrap-server=" + cluster.bootstrapServers(),
              "--schema-registry=" + cluster.registryUrl());

      assertThat(status).as(err.toString()).isZero();
      assertThat(row("calibrated").get(1)).isEqualTo("30");
      assertThat(Double.parseDouble(row("calibrated").get(3))).isLessThan(1e-12);
      assertThat(row("classic").get(1)).isEqualTo("30");
      assertThat(Double.parseDouble(row("classic").get(3))).isBetween(1e-6, 0.1);
      assertThat(out.toString()).contains("last step: gauge-3.");
      assertThat(admin.listTopics().names().get()).isEmpty();
      assertThat(admin.listGroups().all().get()).isEmpty();
    }
  }

  @Tag("full")
  @Test
  void threeSitesGoOnWithoutOneAndPublishEveryStepAllTheSame() {
    assertThat(demo("demo", "--sites", "--duration=5s", "--http-port=0"))
        .as(err.toString())
        .isZero();

    for (String site : List.of("north", "south", "west")) {
      assertThat(row(site).get(1)).as("steps").isEqualTo(row("north").get(1));
      assertThat(Integer.parseInt(row(site).get(2))).as("with a site absent").isGreaterThan(100);
      assertThat(Double.parseDouble(row(site).get(3))).isLessThan(1e-12);
    }
    assertThat(err.toString()).contains("without west");
  }

  @Test
  void refusesADurationTooShortToShowAnything() {
    assertThat(demo("demo", "--duration=10ms")).isEqualTo(2);
    assertThat(err.toString()).contains("--duration must be at least 1s");
  }

  private int demo(String... args) {
    return Main.run(new PrintWriter(out), new PrintWriter(err), args);
  }

  private List<String> row(String law) {
    String line = out.toString().lines().filter(it -> it.startsWith(law)).findFirst().orElseThrow();
    return List.of(line.split(" +"));
  }
}
