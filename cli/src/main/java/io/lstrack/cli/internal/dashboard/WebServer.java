package io.lstrack.cli.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.lstrack.cli.internal.process.Secrets;
import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.support.Names;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A small read-only HTTP server. However it is used, it takes no more than its few threads. */
final class WebServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebServer.class);
  private static final int THREADS = 16;
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)([a-z0-9.-]+\\.)?localhost\\.?|127(\\.\\d{1,3}){3}|\\[::1]");

  static {
    // The JDK's server would otherwise give a thread to a stalled client for ever.
    System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "10");
    System.getProperties().putIfAbsent("sun.net.httpserver.maxRspTime", "60");
  }

  private final String host;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final Map<String, Function<Map<String, String>, Reply>> routes =
      new ConcurrentHashMap<>();

  private WebServer(String host, HttpServer server) {
    this.host = host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host;
    this.server = server;
    server.createContext("/", this::serve);
    server.setExecutor(threads);
  }

  /** Takes this very port, or for 0 a free one. */
  static WebServer on(String host, int port) {
    if (port < 0 || port > 65_535) {
      throw new BadInputException("--http-port must be from 0 to 65535, not " + port);
    }
    InetSocketAddress address = new InetSocketAddress(host, port);
    if (host.isBlank() || address.isUnresolved()) {
      throw new BadInputException("--http-host: " + Names.quote(host) + " is not a known address");
    }
    try {
      return new WebServer(host, HttpServer.create(address, 0));
    } catch (IOException e) {
      throw new BadInputException(
          "cannot serve on port %d of %s: %s; see --http-port and --http-host"
              .formatted(port, host, e.getMessage()),
          e);
    }
  }

  /** Takes this port if it is free, and else another. */
  static WebServer preferring(String host, int port) {
    try {
      return on(host, port);
    } catch (BadInputException e) {
      if (e.getCause() instanceof BindException) {
        return on(host, 0);
      }
      throw e;
    }
  }

  /** Answers GET on a path from the query's parameters, in place of any earlier handler. */
  void route(String path, Function<Map<String, String>, Reply> handler) {
    routes.put(path, handler);
  }

  void start() {
    server.start();
  }

  /** The host and port under which others reach it. */
  String address() {
    InetSocketAddress bound = server.getAddress();
    return (bound.getAddress().isAnyLocalAddress() ? ownAddress() : host) + ":" + bound.getPort();
  }

  private static String ownAddress() {
    try {
      String address = InetAddress.getLocalHost().getHostAddress();
      return address.contains(":") ? "[" + address + "]" : address;
    } catch (UnknownHostException e) {
      return "localhost";
    }
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      Reply reply = answer(exchange);
      Headers headers = exchange.getResponseHeaders();
      headers.set("Allow", "GET, HEAD");
      headers.set("Cache-Control", "no-store");
      headers.set("Content-Security-Policy", "default-src 'self'; img-src 'self' data:");
      headers.set("Content-Type", reply.type());
      headers.set("X-Content-Type-Options", "nosniff");
      if (exchange.getRequestMethod().equals("HEAD")) {
        exchange.sendResponseHeaders(reply.status(), -1);
        return;
      }
      byte[] body = reply.body().getBytes(UTF_8);
      exchange.sendResponseHeaders(reply.status(), body.length);
      exchange.getResponseBody().write(body);
    }
  }

  private Reply answer(HttpExchange exchange) {
    if (!isMeantForUs(exchange.getRequestHeaders().getFirst("Host"))) {
      return Reply.error(403, "on loopback, ask for localhost or 127.0.0.1; see --http-host");
    }
    if (!exchange.getRequestMethod().matches("GET|HEAD")) {
      return Reply.error(405, "only GET and HEAD are served");
    }
    var handler = routes.get(String.valueOf(exchange.getRequestURI().getPath()));
    if (handler == null) {
      return Reply.error(404, "there is no such route");
    }
    try {
      return handler.apply(parameters(exchange.getRequestURI().getRawQuery()));
    } catch (BadInputException e) {
      return Reply.error(400, String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      LOG.debug("Could not answer {}", exchange.getRequestURI(), e);
      return Reply.error(500, Secrets.hide(e.toString()));
    }
  }

  /**
   * Checks the Host header, against DNS rebinding: another site's page can point its own host name
   * at loopback and then read from this server, but the browser still sends that name. Any port is
   * accepted, since tunnels change it.
   */
  private boolean isMeantForUs(@Nullable String header) {
    if (header == null || !server.getAddress().getAddress().isLoopbackAddress()) {
      return true;
    }
    String name = header.strip().replaceFirst(":\\d*$", "");
    return name.equalsIgnoreCase(host) || LOOPBACK.matcher(name).matches();
  }

  private static Map<String, String> parameters(@Nullable String query) {
    Map<String, String> parameters = new HashMap<>();
    for (String pair : query == null ? new String[0] : query.split("&", -1)) {
      int sign = pair.indexOf('=');
      if (sign > 0) {
        parameters.put(pair.substring(0, sign), URLDecoder.decode(pair.substring(sign + 1), UTF_8));
      }
    }
    return parameters;
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
