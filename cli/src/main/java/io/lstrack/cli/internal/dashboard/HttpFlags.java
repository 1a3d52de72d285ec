package io.lstrack.cli.internal.dashboard;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a command serves its dashboard, health and metrics. */
public final class HttpFlags {
  private static final int DEFAULT_PORT = 8480;

  @Option(
      names = "--http-port",
      paramLabel = "P",
      description =
          "Port of the dashboard, health and metrics; 0 for a free one (default: "
              + DEFAULT_PORT
              + ", or a free one if that is taken).")
  @Nullable Integer port;

  @Option(
      names = "--http-host",
      paramLabel = "H",
      description = "Address to serve on; 0.0.0.0 for all, with no login (default: 127.0.0.1).")
  String host = "127.0.0.1";

  /** Starts serving. Until it is given an instance, the dashboard says that it is starting. */
  public Dashboard open() {
    return new Dashboard(
        port == null ? WebServer.preferring(host, DEFAULT_PORT) : WebServer.on(host, port));
  }
}
