package io.lstrack.core.importers;

import static java.util.stream.Collectors.joining;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.importers.Stations.Station;
import io.lstrack.core.internal.support.Names;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A polynomial in the distances east and north of the stations' centre, plus a slope in height. */
final class Surface {
  private static final double KM_PER_DEGREE = Math.toRadians(6371);
  private static final int MAX_DEGREE = 6;

  private final Stations stations;
  private final double centreX;
  private final double centreY;
  private final boolean hasHeights;

  Surface(Stations stations) {
    this.stations = stations;
    double firstX = stations.all().get(0).x();
    double meanX = firstX + mean(station -> eastOf(firstX, station));
    this.centreX = rounded(stations.inDegrees() ? Math.IEEEremainder(meanX, 360) : meanX);
    this.centreY = rounded(mean(Station::y));
    this.hasHeights = stations.all().stream().map(Station::height).distinct().count() > 1;
  }

  ImportedModel toModel(@Nullable Integer askedDegree, OptionalInt askedAgents) {
    int degree = askedDegree != null ? askedDegree : usualDegree();
    if (degree < 0 || degree > MAX_DEGREE) {
      throw new BadInputException("--degree must be from 0 to " + MAX_DEGREE);
    }
    List<Station> byBearing =
        stations.all().stream()
            .sorted(
                Comparator.comparingDouble(station -> Math.atan2(north(station), east(station))))
            .toList();
    int sectors = ImportedModel.agents(askedAgents, 4, byBearing.size(), "stations");
    List<Sensor> sensors = new ArrayList<>();
    for (Station station : byBearing) {
      String agent =
          askedAgents.isEmpty() && !station.agent().isEmpty()
              ? station.agent()
              : "sector" + (sensors.size() * sectors / byBearing.size() + 1);
      sensors.add(new Sensor(station.name(), agent, station.sigma(), terms(station, degree)));
    }
    List<String> unknowns = List.copyOf(terms(byBearing.get(0), degree).keySet());
    return new ImportedModel(new Model(unknowns, sensors), List.of(), notes(degree));
  }

  /** Quadratic, unless that leaves no station to spare. */
  private int usualDegree() {
    int degree = 2;
    while (degree > 0 && terms(stations.all().get(0), degree).size() >= stations.all().size()) {
      degree--;
    }
    return degree;
  }

  private Map<String, Double> terms(Station station, int degree) {
    Map<String, Double> terms = new LinkedHashMap<>();
    terms.put("level", 1.0);
    for (int total = 1; total <= degree; total++) {
      for (int norths = 0; norths <= total; norths++) {
        int easts = total - norths;
        String name =
            Stream.concat(
                    Collections.nCopies(easts, "east").stream(),
                    Collections.nCopies(norths, "north").stream())
                .collect(joining("_"));
        terms.put(name, Math.pow(east(station), easts) * Math.pow(north(station), norths));
      }
    }
    if (hasHeights) {
      terms.put("up", station.height());
    }
    return terms;
  }

  private List<String> notes(int degree) {
    List<String> notes = new ArrayList<>();
    notes.add("The unknowns are the coefficients of a surface of degree " + degree + ".");
    if (degree > 0) {
      notes.add(
          stations.inDegrees()
              ? "'east' and 'north' are per km from latitude %s, longitude %s."
                  .formatted(centreY, centreX)
              : "'east' and 'north' are per unit of the list from x = %s, y = %s."
                  .formatted(centreX, centreY));
    }
    if (hasHeights) {
      notes.add("'up' is per unit of height, and 'level' is the value at height 0.");
    }
    if (!stations.ignored().isEmpty()) {
      notes.add(
          stations.ignored().stream()
              .map(Names::quote)
              .collect(joining(", ", "Columns not used: ", ".")));
    }
    return notes;
  }

  private double east(Station station) {
    double scale = stations.inDegrees() ? KM_PER_DEGREE * Math.cos(Math.toRadians(centreY)) : 1;
    return scale * eastOf(centreX, station);
  }

  private double north(Station station) {
    return (stations.inDegrees() ? KM_PER_DEGREE : 1) * (station.y() - centreY);
  }

  /** The short way round, so that stations may lie on both sides of longitude 180. */
  private double eastOf(double x, Station station) {
    return stations.inDegrees() ? Math.IEEEremainder(station.x() - x, 360) : station.x() - x;
  }

  /** Users copy the centre from the notes to evaluate the surface, so it should be short. */
  private static double rounded(double value) {
    return new BigDecimal(value, new MathContext(10)).doubleValue();
  }

  private double mean(ToDoubleFunction<Station> value) {
    return stations.all().stream().mapToDouble(value).average().orElseThrow();
  }
}
