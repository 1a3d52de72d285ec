package io.lstrack.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.cli.internal.batch.ReplayCommand;
import io.lstrack.cli.internal.batch.SimulateCommand;
import io.lstrack.cli.internal.command.ApplyCommand;
import io.lstrack.cli.internal.command.BrokerCommand;
import io.lstrack.cli.internal.command.CheckCommand;
import io.lstrack.cli.internal.command.CompletionCommand;
import io.lstrack.cli.internal.command.GenerateCommand;
import io.lstrack.cli.internal.command.InitCommand;
import io.lstrack.cli.internal.command.ResetCommand;
import io.lstrack.cli.internal.command.RunCommand;
import io.lstrack.cli.internal.command.SendCommand;
import io.lstrack.cli.internal.command.WatchCommand;
import io.lstrack.cli.internal.demo.DemoCommand;
import io.lstrack.cli.internal.flags.DurationConverter;
import io.lstrack.cli.internal.process.Failures;
import io.lstrack.cli.internal.process.Secrets;
import io.lstrack.cli.internal.process.StandardOutput;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point. Exit status: 0 done, 2 bad input or usage, 1 anything else. */
@Command(
    name = "lstrack",
    description = "Tracks the least-squares solution of A x = b(k) on Kafka Streams.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      DemoCommand.class,
      InitCommand.class,
      CheckCommand.class,
      ReplayCommand.class,
      SimulateCommand.class,
      RunCommand.class,
      ApplyCommand.class,
      SendCommand.class,
      GenerateCommand.class,
      WatchCommand.class,
      ResetCommand.class,
      BrokerCommand.class,
      CompletionCommand.class,
    },
    versionProvider = Main.Version.class)
public final class Main {
  private static final String VERBOSE = "--verbose";

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  @Option(
      names = VERBOSE,
      scope = ScopeType.INHERIT,
      description = "Show Kafka's logs, and stack traces.")
  boolean verbose;

  private Main() {}

  /** Runs a command and ends the process. */
  public static void main(String[] args) {
    System.setErr(Secrets.guardedStandardError());
    // The logger reads its settings once, which may be before the arguments are parsed.
    if (List.of(args).contains(VERBOSE)) {
      Properties system = System.getProperties();
      system.putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "info");
      system.putIfAbsent("org.slf4j.simpleLogger.log.io.lstrack", "debug");
      system.putIfAbsent("org.slf4j.simpleLogger.showLogName", "true");
    }
    StandardOutput output = new StandardOutput();
    PrintWriter out = new PrintWriter(new BufferedWriter(new OutputStreamWriter(output, UTF_8)));
    PrintWriter err = new PrintWriter(System.err, true, UTF_8);
    int status = run(out, err, args);
    System.exit(output.failure().map(lost -> Failures.report(lost, err, false)).orElse(status));
  }

  /** Runs a command in this process and returns its exit status. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    Main main = new Main();
    CommandLine commandLine =
        new CommandLine(main)
            .registerConverter(Duration.class, new DurationConverter())
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setUsageHelpWidth(100)
            .setParameterExceptionHandler((misuse, unused) -> explain(misuse, err))
            .setExecutionExceptionHandler(
                (failure, command, parsed) -> Failures.report(failure, err, main.verbose));
    try {
      if (args.length == 0) {
        commandLine.usage(err);
        return ExitCode.USAGE;
      }
      return commandLine.execute(args);
    } catch (VirtualMachineError | LinkageError e) {
      return Failures.report(e, err, main.verbose);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int explain(ParameterException misuse, PrintWriter err) {
    String hint = "see " + misuse.getCommandLine().getCommandSpec().qualifiedName() + " --help";
    if (misuse instanceof UnmatchedArgumentException unknown
        && !unknown.getSuggestions().isEmpty()) {
      hint = "did you mean " + unknown.getSuggestions().get(0) + "?";
    }
    err.println("lstrack: " + Secrets.hide(String.valueOf(misuse.getMessage())) + "; " + hint);
    return ExitCode.USAGE;
  }

  /** Reads the version that the build wrote down. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() throws IOException {
      Properties build = new Properties();
      try (InputStream file = Main.class.getResourceAsStream("version.properties")) {
        build.load(Objects.requireNonNull(file));
      }
      return new String[] {"lstrack " + build.getProperty("version")};
    }
  }
}
