package io.lstrack.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A process that a test starts. Closing kills it, with whatever it has started. */
public final class Child implements AutoCloseable {
  /** The java that runs the tests. */
  public static final Path JAVA = Path.of(System.getProperty("java.home"), "bin", "java");

  /** The words that run lstrack from the tests' class path. */
  public static final List<Object> LSTRACK =
      List.of(
          JAVA,
          "-XX:TieredStopAtLevel=1",
          "--enable-native-access=ALL-UNNAMED",
          "-Dsun.misc.unsafe.memory.access=allow",
          "-cp",
          System.getProperty("java.class.path"),
          Main.class.getName());

  private static final Duration TIMEOUT = Duration.ofMinutes(5);

  private final Path out = Files.createTempFile("lstrack-test-", ".out");
  private final Path err = Files.createTempFile("lstrack-test-", ".err");
  private final Process process;

  /** Starts the command in a folder, with more variables. Lists among the words are spread out. */
  public Child(Path folder, Map<String, String> variables, Object... command) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(words(command)).directory(folder.toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("LSTRACK_"));
    builder.environment().putAll(variables);
    process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
  }

  /** Runs the command to its end. */
  public static Outcome run(Path folder, Object... command) throws Exception {
    try (Child child = new Child(folder, Map.of(), command)) {
      return child.finish();
    }
  }

  /** Writes to its standard input. */
  public Child given(String input) throws IOException {
    process.getOutputStream().write(input.getBytes(StandardCharsets.UTF_8));
    return this;
  }

  /** Ends its input and waits for it. */
  public Outcome finish() throws Exception {
    process.getOutputStream().close();
    boolean ended = process.waitFor(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
    assertThat(ended).as("ended, after %n%s%s", out(), read(err)).isTrue();
    return new Outcome(process.exitValue(), out(), read(err));
  }

  /** Sends SIGTERM and waits for it. */
  public Outcome stop() throws Exception {
    process.destroy();
    return finish();
  }

  /** Waits for something that the process should bring about, and fails if it ends first. */
  public void await(Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    while (!condition.call()) {
      boolean hope = process.isAlive() && System.nanoTime() < deadline;
      assertThat(hope).as("alive and in time, after %n%s%s", out(), read(err)).isTrue();
      Thread.sleep(100);
    }
  }

  /** Fails, with what the process has printed, if it has ended. */
  public void assertAlive() {
    assertThat(process.isAlive()).as(() -> "alive, after\n" + out() + err()).isTrue();
  }

  /** Sends a signal, such as {@code STOP}. */
  public void signal(String name) throws Exception {
    run(Path.of("."), "sh", "-c", "kill -" + name + " " + process.pid()).lines();
  }

  /** Its standard error so far. */
  public String err() {
    return read(err);
  }

  /** Its standard output so far. */
  public String out() {
    return read(out);
  }

  @Override
  public void close() throws IOException {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    descendants.forEach(ProcessHandle::destroyForcibly);
    Files.deleteIfExists(out);
    Files.deleteIfExists(err);
  }

  public static List<String> words(Object... command) {
    return Arrays.stream(command)
        .flatMap(word -> word instanceof List<?> many ? many.stream() : Stream.of(word))
        .map(Object::toString)
        .toList();
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
