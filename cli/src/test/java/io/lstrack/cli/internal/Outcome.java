package io.lstrack.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;

/** What a command returned and printed. */
public record Outcome(int status, String out, String err) {

  /** Runs lstrack in this process. */
  public static Outcome of(Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.run(
            new PrintWriter(out), new PrintWriter(err), Child.words(args).toArray(String[]::new));
    return new Outcome(status, out.toString(), err.toString());
  }

  /** The lines on standard output of a command that must have succeeded. */
  public List<String> lines() {
    assertThat(status).as("the status after %n%s%s", out, err).isZero();
    return out.lines().toList();
  }

  /** The one line on standard error of a command that must have failed with this status. */
  public String failure(int expectedStatus) {
    assertThat(status).as("the status after %n%s", err).isEqualTo(expectedStatus);
    assertThat(err).hasLineCount(1);
    return err.strip();
  }
}
