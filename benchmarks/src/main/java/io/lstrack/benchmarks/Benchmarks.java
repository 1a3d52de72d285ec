package io.lstrack.benchmarks;

import io.lstrack.benchmarks.kafka.LatencyCommand;
import io.lstrack.benchmarks.kafka.MissingCommand;
import io.lstrack.benchmarks.kafka.ScaleCommand;
import io.lstrack.benchmarks.kafka.SitesCommand;
import io.lstrack.benchmarks.kafka.StartCommand;
import io.lstrack.benchmarks.kafka.ThroughputCommand;
import io.lstrack.benchmarks.kafka.TrafficCommand;
import io.lstrack.benchmarks.micro.RoundCommand;
import io.lstrack.benchmarks.paper.ContinuousCommand;
import io.lstrack.benchmarks.paper.CurvesCommand;
import io.lstrack.benchmarks.paper.FiltersCommand;
import io.lstrack.benchmarks.paper.LimitCommand;
import io.lstrack.benchmarks.paper.OwnRowsCommand;
import io.lstrack.benchmarks.paper.TableCommand;
import io.lstrack.benchmarks.paper.TrackingCommand;
import io.lstrack.core.BadInputException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.RunLast;
import picocli.CommandLine.ScopeType;

/** The entry point: one subcommand per experiment. */
@Command(
    name = "benchmarks/run",
    description = "Runs an experiment and prints its results as Markdown.",
    synopsisSubcommandLabel = "EXPERIMENT",
    commandListHeading = "Experiments:%n",
    showDefaultValues = true,
    scope = ScopeType.INHERIT,
    subcommands = {
      TableCommand.class,
      OwnRowsCommand.class,
      CurvesCommand.class,
      ContinuousCommand.class,
      TrackingCommand.class,
      FiltersCommand.class,
      LimitCommand.class,
      RoundCommand.class,
      ThroughputCommand.class,
      LatencyCommand.class,
      StartCommand.class,
      MissingCommand.class,
      ScaleCommand.class,
      TrafficCommand.class,
      SitesCommand.class
    })
public final class Benchmarks {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  private Benchmarks() {}

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Benchmarks())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionStrategy(Benchmarks::run)
            .setExecutionExceptionHandler(Benchmarks::explain)
            .execute(args));
  }

  /** No figure leaves without the machine that gave it. */
  private static int run(ParseResult parsed) {
    if (parsed.hasSubcommand() && !parsed.subcommand().isUsageHelpRequested()) {
      System.out.println(Machine.describe() + "\n");
    }
    return new RunLast().execute(parsed);
  }

  private static int explain(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (!(failure instanceof BadInputException)) {
      throw failure;
    }
    command.getErr().println(failure.getMessage());
    return ExitCode.USAGE;
  }
}
