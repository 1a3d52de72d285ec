package io.lstrack.core.importers;

import static java.util.stream.Collectors.joining;

import io.lstrack.core.Model;
import io.lstrack.core.Sensor;
import io.lstrack.core.importers.MatpowerCase.Branch;
import io.lstrack.core.importers.MatpowerCase.Bus;
import io.lstrack.core.internal.support.Names;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The DC model of a grid, with a meter on every branch and at every bus. A branch carries {@code
 * baseMVA · (θ_from − θ_to − shift) / (x · tap)}. A phase shifter's angle can change, so it is an
 * unknown, with a sensor of its own. An injection is the sum of the flows out of its bus.
 */
final class DcGrid {
  private static final Comparator<Bus> BY_NUMBER = Comparator.comparingLong(Bus::number);

  private final MatpowerCase grid;
  private final List<Bus> buses;
  private final Network network;

  /** One bus on each island, whose angle is 0 by definition. */
  private final Set<Bus> references = new TreeSet<>(BY_NUMBER);

  DcGrid(MatpowerCase grid) {
    this.grid = grid;
    this.buses =
        grid.branches().stream()
            .flatMap(branch -> Stream.of(branch.from(), branch.to()))
            .distinct()
            .sorted(BY_NUMBER)
            .toList();
    this.network = new Network(buses.size());
    grid.branches().forEach(branch -> network.link(node(branch.from()), node(branch.to())));
    for (List<Integer> island : network.islands()) {
      references.add(
          island.stream()
              .map(buses::get)
              .filter(Bus::isReference)
              .min(BY_NUMBER)
              .orElse(buses.get(island.get(0))));
    }
  }

  ImportedModel toModel(OptionalInt agents) {
    List<String> owners = owners(agents);
    List<Sensor> sensors = new ArrayList<>();
    List<Map<String, Double>> injections =
        Stream.<Map<String, Double>>generate(HashMap::new).limit(buses.size()).toList();
    for (Branch branch : grid.branches()) {
      Map<String, Double> flow = flow(branch);
      int from = node(branch.from());
      int to = node(branch.to());
      sensors.add(new Sensor("flow" + branch.row(), owners.get(from), 1, flow));
      if (branch.shifts()) {
        sensors.add(
            new Sensor("shifter" + branch.row(), owners.get(from), 1, Map.of(shift(branch), 1.0)));
      }
      flow.forEach(
          (unknown, mw) -> {
            injections.get(from).merge(unknown, mw, Double::sum);
            injections.get(to).merge(unknown, -mw, Double::sum);
          });
    }
    for (int node = 0; node < buses.size(); node++) {
      String name = "injection" + buses.get(node).number();
      boolean zero = grid.hasZeroInjection(buses.get(node));
      Sensor meter = new Sensor(name, owners.get(node), zero ? 0 : 1, injections.get(node));
      sensors.add(zero ? meter.withConstant(0) : meter);
    }
    List<String> unknowns =
        sensors.stream()
            .flatMap(sensor -> sensor.coefficients().keySet().stream())
            .distinct()
            .sorted(Names.ORDER)
            .toList();
    Model model = new Model(unknowns, sensors);
    return new ImportedModel(model, links(model.agents(), owners), notes());
  }

  /** Megawatts per degree. */
  private Map<String, Double> flow(Branch branch) {
    double mw = Math.toRadians(grid.baseMva() / branch.reactance());
    Map<String, Double> flow = new HashMap<>();
    if (!references.contains(branch.from())) {
      flow.put("angle" + branch.from().number(), mw);
    }
    if (!references.contains(branch.to())) {
      flow.put("angle" + branch.to().number(), -mw);
    }
    if (branch.shifts()) {
      flow.put(shift(branch), -mw);
    }
    return flow;
  }

  /** Each bus's agent. */
  private List<String> owners(OptionalInt asked) {
    if (asked.isEmpty() && buses.stream().map(Bus::area).distinct().count() > 1) {
      return buses.stream().map(bus -> "area" + bus.area()).toList();
    }
    int usual = (int) Math.min(16, Math.max(2, Math.round(Math.sqrt(buses.size()) / 2)));
    return IntStream.of(network.split(ImportedModel.agents(asked, usual, buses.size(), "buses")))
        .mapToObj(part -> "part" + (part + 1))
        .toList();
  }

  /** Agents that share a tie line, and one more link for each group that no line reaches. */
  private List<List<String>> links(List<String> agents, List<String> owners) {
    Network graph = new Network(agents.size());
    for (Branch branch : grid.branches()) {
      graph.link(
          agents.indexOf(owners.get(node(branch.from()))),
          agents.indexOf(owners.get(node(branch.to()))));
    }
    graph.islands().forEach(island -> graph.link(0, island.get(0)));
    List<List<String>> links = new ArrayList<>();
    for (int agent = 0; agent < agents.size(); agent++) {
      for (int neighbour : graph.neighboursAbove(agent)) {
        links.add(List.of(agents.get(agent), agents.get(neighbour)));
      }
    }
    return links;
  }

  private List<String> notes() {
    String against = references.stream().map(bus -> "bus " + bus.number()).collect(joining(", "));
    List<String> notes = new ArrayList<>();
    notes.add("Unknown angle<n> is the angle of bus n in degrees, against " + against + ".");
    notes.add("Sensor flow<k> reads MW into row k of mpc.branch, at its 'from' end.");
    notes.add("Sensor injection<n> reads MW into the grid at bus n: generation less all load.");
    long zeros = buses.stream().filter(grid::hasZeroInjection).count();
    if (zeros > 0) {
      notes.add(
          "At buses without load or generator (%d here) it is exactly 0, and takes no readings."
              .formatted(zeros));
    }
    if (grid.branches().stream().anyMatch(Branch::shifts)) {
      notes.add("Unknown shift<k> is the phase shift of row k in degrees; shifter<k> reads it.");
    }
    notes.add("Delete the meters that you lack from model.csv, and set sigma for the others.");
    return notes;
  }

  private int node(Bus bus) {
    return Collections.binarySearch(buses, bus, BY_NUMBER);
  }

  private static String shift(Branch branch) {
    return "shift" + branch.row();
  }
}
