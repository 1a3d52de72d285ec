package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.lstrack.core.Tracker;
import io.lstrack.schemas.Estimate;
import io.lstrack.schemas.Observation;
import io.lstrack.streams.TrackerTopology;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.Test;

class ParcelsTest {
  @Test
  void sharesOutTheDisagreementOfThreeScales() {
    Tracker tracker = Tracker.load(Path.of("tracker.yaml"));
    try (var app = TrackerTopology.forTest(tracker);
        var driver = new TopologyTestDriver(app.topology(), app.properties())) {
      var in =
          driver.createInputTopic(
              "parcels.observations", new StringSerializer(), app.observations().serializer());
      var out =
          driver.createOutputTopic(
              "parcels.estimates", new StringDeserializer(), app.estimates().deserializer());

      Instant time = Instant.parse("2025-01-01T12:00:00Z");
      in.pipeInput(new Observation(time, Map.of("left", 1.0, "right", 2.0, "both", 6.0)));
      driver.advanceWallClockTime(tracker.grace());

      Estimate estimate = out.readKeyValuesToMap().get("depot");
      assertEquals(2, estimate.getValues().get("small"), 1e-12);
      assertEquals(3, estimate.getValues().get("large"), 1e-12);
    }
  }
}
