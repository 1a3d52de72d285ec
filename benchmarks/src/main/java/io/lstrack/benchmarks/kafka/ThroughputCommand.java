package io.lstrack.benchmarks.kafka;

import io.lstrack.benchmarks.paper.Problem;
import io.lstrack.benchmarks.plot.MarkdownTable;
import io.lstrack.core.check.Cost;
import io.lstrack.core.check.Findings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Times the product and the baselines on a backlog. They take turns, so that all see one machine.
 * Afterwards every estimate is checked.
 */
@Command(
    name = "throughput",
    description = "Steps or rounds per second on a backlog, beside the baselines.")
public final class ThroughputCommand implements Runnable {
  private static final int ROUNDS_PER_STEP = 12;

  /** The contenders, by the names that the flag takes. */
  enum Entry {
    LSTRACK("lstrack"),
    GAPS("lstrack, with gaps"),
    SITES("lstrack on two sites"),
    OWN("lstrack on two sites, with their own rows"),
    CLEAN("lstrack, removing bad data from clean readings"),
    FAULTY("the same with a sensor that is always wrong"),
    A("(a) forwarding loop"),
    B("(b) central solver"),
    C("(c) central solver, an estimate per agent");

    private final String label;

    Entry(String label) {
      this.label = label;
    }
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "CASE",
      description =
          "A folder with tracker.yaml and readings.csv; else the paper's 256 x 192 under the"
              + " classic law.")
  @Nullable Path folder;

  @Option(
      names = "--contenders",
      split = ",",
      paramLabel = "NAME",
      description =
          "Any of lstrack, gaps (lstrack with readings missing), sites (on two sites), own (the"
              + " same with their own rows), clean (with bad-data), faulty (the same with one"
              + " sensor 50 sigmas off), a (the forwarding loop), b (the central solver) and c (the"
              + " same with an estimate per agent).")
  List<Entry> entries = List.of(Entry.LSTRACK, Entry.A, Entry.B, Entry.C);

  @Option(
      names = "--missing",
      paramLabel = "SHARE",
      description =
          "The share of readings, drawn at random, that the contender gaps gets as nulls.")
  double missing = 0.02;

  @Option(names = "--steps", description = "Steps in a batch.")
  int steps = 500;

  @Option(names = "--warm-up", description = "Batches before those that are measured.")
  int warmUp = 4;

  @Option(names = "--batches", description = "Batches that are measured.")
  int batches = 5;

  @Mixin WorkloadFlags variation = new WorkloadFlags();
  @Mixin BrokerFlags broker = new BrokerFlags();

  @Override
  public void run() {
    Workload workload =
        folder != null
            ? Workload.of(folder)
            : Workload.synthetic(
                Problem.ofPaper(192, 1)
                    .tracker(Problem.PAPER_LAW.withRoundsPerStep(ROUNDS_PER_STEP)));
    broker.run(client -> race(broker.partitioned(variation.apply(workload)), client));
  }

  private void race(Workload workload, Map<String, Object> client) {
    Cost cost = Findings.of(workload.tracker()).step();
    List<Contender> contenders = new ArrayList<>();
    try {
      entries.forEach(entry -> contenders.add(start(entry, workload, cost, client)));
      double[][] rates = new double[contenders.size()][batches];
      for (int batch = -warmUp; batch < batches; batch++) {
        for (int i = 0; i < contenders.size(); i++) {
          rates[i][Math.max(0, batch)] = contenders.get(i).stepsPerSecond(steps);
        }
      }
      print(contenders, rates, cost, client);
    } finally {
      contenders.forEach(Contender::close);
    }
  }

  private Contender start(Entry entry, Workload workload, Cost cost, Map<String, Object> client) {
    return switch (entry) {
      case LSTRACK -> new Product(workload, client);
      case GAPS -> new Product(workload.withGaps(missing), client);
      case SITES, OWN -> new Product(workload.inTwoSites(), entry == Entry.OWN, client);
      case CLEAN -> new Product(workload.removingBadData(), client);
      case FAULTY -> new Product(workload.removingBadData().withFault(50), client);
      case A -> new ForwardingLoop(workload.tracker(), cost, client);
      case B -> CentralSolver.publishingOnce(workload, client);
      case C -> CentralSolver.publishingPerAgent(workload, client);
    };
  }

  private void print(
      List<Contender> contenders, double[][] rates, Cost cost, Map<String, Object> client) {
    MarkdownTable table =
        MarkdownTable.start(
            List.of(
                "contender",
                "steps/s, median",
                "range",
                "rounds/s",
                "first row ÷ this",
                "worst relative error"));
    for (int i = 0; i < rates.length; i++) {
      Contender contender = contenders.get(i);
      double median = Samples.median(rates[i]);
      table.row(
          entries.get(i).label,
          List.of(
              MarkdownTable.cell("%.0f", median),
              MarkdownTable.cell("%.0f", Samples.quantile(rates[i], 0))
                  + MarkdownTable.cell(" to %.0f", Samples.quantile(rates[i], 1)),
              contender instanceof CentralSolver
                  ? ""
                  : MarkdownTable.cell("%.0f", median * cost.rounds()),
              MarkdownTable.cell("%.2f", Samples.median(rates[0]) / median),
              contender instanceof Estimating estimating
                  ? MarkdownTable.cell("%.0e", Answers.check(estimating, client))
                  : ""));
    }
    System.out.printf(
        "%nA step on its own: broker trips %d, records %d, bytes %d.%n",
        cost.brokerTrips(), cost.records(), Math.round(cost.bytes()));
  }
}
