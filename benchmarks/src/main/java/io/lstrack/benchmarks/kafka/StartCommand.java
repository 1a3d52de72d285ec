package io.lstrack.benchmarks.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.benchmarks.plot.MarkdownTable;
import io.lstrack.cli.internal.Main;
import io.lstrack.core.Tracker;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/**
 * Times {@code lstrack replay} in a new JVM, with the launcher's options and a 2 GB heap, the
 * broker's start included.
 */
@Command(
    name = "start",
    description =
        "The time from launching replay to its first estimate, and its error, on large models.")
public final class StartCommand implements Callable<Integer> {
  private static final int NODES = 3_000;
  private static final int LINES = 4_500;
  private static final int AREAS = 16;

  @Parameters(
      paramLabel = "CASE",
      description = "Folders with tracker.yaml, model.csv, readings.csv and expected.csv.")
  List<Path> folders = new ArrayList<>();

  @Mixin SigmaFlag sigma = new SigmaFlag();

  @Override
  public Integer call() throws IOException, InterruptedException {
    MarkdownTable table =
        MarkdownTable.start(List.of("case", "first estimate, s", "worst relative error"));
    for (Path folder : folders) {
      try (ReferenceCase reference = ReferenceCase.copyOf(folder)) {
        sigma.apply(reference);
        table.row(folder.getFileName().toString(), replay(reference));
      }
    }
    try (ReferenceCase generated = ReferenceCase.empty()) {
      writeNetwork(generated.folder());
      table.row("generated, " + LINES + " × " + NODES, replay(generated));
    }
    sigma.printNote();
    return 0;
  }

  private static List<String> replay(ReferenceCase reference)
      throws IOException, InterruptedException {
    Path folder = reference.folder();
    Path log = folder.resolve("replay.log");
    List<double[]> expected = reference.expected();
    int agents = Tracker.load(folder.resolve("tracker.yaml")).graph().agents().size();
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    long start = System.nanoTime();
    Process process =
        new ProcessBuilder(
                java,
                "-Xmx2g",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "replay",
                folder.resolve("tracker.yaml").toString(),
                folder.resolve("readings.csv").toString())
            .redirectError(log.toFile())
            .start();
    double seconds = 0;
    double worst = 0;
    int row = 0;
    try (BufferedReader out = process.inputReader(UTF_8)) {
      out.readLine();
      for (String line = out.readLine(); line != null; line = out.readLine(), row++) {
        seconds = row == 0 ? (System.nanoTime() - start) / 1e9 : seconds;
        double[] found = ReferenceCase.numbers(line, 3);
        worst = Math.max(worst, Answers.relativeError(found, expected.get(row / agents)));
      }
    }
    if (process.waitFor() != 0 || row != agents * expected.size()) {
      throw new IllegalStateException("replay failed:\n" + Files.readString(log));
    }
    return List.of(MarkdownTable.cell("%.1f", seconds), MarkdownTable.cell("%.0e", worst));
  }

  /**
   * Flows on a tree with more lines between any two nodes, which fills the factorisation far more
   * than a real grid does. The readings follow exactly from a random state.
   */
  private static void writeNetwork(Path folder) throws IOException {
    Random random = new Random(1);
    double[] x = DoubleStream.generate(random::nextGaussian).limit(NODES).toArray();
    StringBuilder model = new StringBuilder("sensor,agent,unknown,coefficient\n");
    StringBuilder readings = new StringBuilder("step,sensor,value\n");
    for (int line = 0; line < LINES; line++) {
      int node = line < NODES ? line : 1 + random.nextInt(NODES - 1);
      double weight = Math.pow(10, 3 * random.nextDouble());
      String sensor = "line" + line + ",area" + node * AREAS / NODES;
      model.append(sensor + ",x" + node + "," + weight + "\n");
      double flow = weight * x[node];
      if (node > 0) {
        int other = random.nextInt(node);
        model.append(sensor + ",x" + other + "," + -weight + "\n");
        flow -= weight * x[other];
      }
      readings.append("0,line" + line + "," + flow + "\n");
    }
    Files.writeString(folder.resolve("model.csv"), model);
    Files.writeString(folder.resolve("readings.csv"), readings);
    Files.writeString(
        folder.resolve("expected.csv"),
        Arrays.stream(x)
            .mapToObj(Double::toString)
            .collect(Collectors.joining(",", "header\n0,", "\n")));
    Files.writeString(
        folder.resolve("tracker.yaml"),
        "name: sparse\nmodel: model.csv\nperiod: 1s\nbandwidth: 128\ngraph: hypercube\n");
  }
}
