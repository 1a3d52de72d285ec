package io.lstrack.testing;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;

/**
 * A way to a broker on loopback that can be slow or cut. The broker has a listener for it alone.
 */
public final class Cable implements AutoCloseable {
  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final int brokerPort = Ports.free();
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private volatile long delayNanos;
  private volatile boolean cut;

  /** An empty one ends its stream. */
  private record Chunk(byte[] bytes, long dueNanos) {}

  private interface Work {
    void run() throws IOException, InterruptedException;
  }

  public Cable() throws IOException {
    start(this::accept);
  }

  /**
   * An embedded broker's properties, by which a client that comes through a cable stays on it.
   *
   * @param port the broker's own
   */
  public static Map<String, String> listeners(int port, String protocol, List<Cable> cables)
      throws IOException {
    String controller = "127.0.0.1:" + Ports.free();
    StringBuilder bound = new StringBuilder("CLIENT://127.0.0.1:" + port);
    StringBuilder advertised = new StringBuilder(bound);
    StringBuilder protocols = new StringBuilder("CONTROLLER:PLAINTEXT,CLIENT:" + protocol);
    for (Cable cable : cables) {
      bound.append(",%s://127.0.0.1:%d".formatted(cable.listener(), cable.brokerPort));
      advertised.append(",%s://%s".formatted(cable.listener(), cable.address()));
      protocols.append(",%s:%s".formatted(cable.listener(), protocol));
    }
    return Map.of(
        "listeners",
        bound + ",CONTROLLER://" + controller,
        "advertised.listeners",
        advertised.toString(),
        "listener.security.protocol.map",
        protocols.toString(),
        "controller.quorum.voters",
        "1@" + controller);
  }

  /** The name of the broker's listener for it. */
  public String listener() {
    return "CABLE" + brokerPort;
  }

  /** For {@code bootstrap.servers}. */
  public String address() {
    return "127.0.0.1:" + server.getLocalPort();
  }

  /** Delays all bytes by so much, in each direction. */
  public void setDelay(Duration delay) {
    delayNanos = delay.toNanos();
  }

  /** While it is cut, connections stay open and nothing gets through. */
  public void setCut(boolean cut) {
    this.cut = cut;
  }

  private void accept() throws IOException {
    while (!server.isClosed()) {
      Socket client = server.accept();
      start(() -> connect(client));
    }
  }

  private void connect(Socket client) throws IOException {
    sockets.add(client);
    try {
      Socket broker = new Socket(InetAddress.getLoopbackAddress(), brokerPort);
      sockets.add(broker);
      carry(client, broker);
      carry(broker, client);
    } catch (IOException brokerIsDown) {
      client.close();
      sockets.remove(client);
    }
  }

  private void carry(Socket from, Socket to) throws IOException {
    to.setTcpNoDelay(true);
    BlockingQueue<Chunk> underWay = new LinkedBlockingQueue<>();
    start(() -> read(from, underWay));
    start(() -> write(underWay, to));
  }

  private void read(Socket from, BlockingQueue<Chunk> underWay) throws IOException {
    byte[] buffer = new byte[65_536];
    try {
      InputStream in = from.getInputStream();
      for (int size = in.read(buffer); size > 0; size = in.read(buffer)) {
        underWay.add(new Chunk(Arrays.copyOf(buffer, size), System.nanoTime() + delayNanos));
      }
    } finally {
      underWay.add(new Chunk(new byte[0], 0));
    }
  }

  private void write(BlockingQueue<Chunk> underWay, Socket to)
      throws IOException, InterruptedException {
    try (to) {
      OutputStream out = to.getOutputStream();
      for (Chunk chunk = underWay.take(); chunk.bytes.length > 0; chunk = underWay.take()) {
        while (chunk.dueNanos - System.nanoTime() > 0) {
          LockSupport.parkNanos(chunk.dueNanos - System.nanoTime());
        }
        while (cut) {
          Thread.sleep(10);
        }
        out.write(chunk.bytes);
      }
    } finally {
      sockets.remove(to);
    }
  }

  private void start(Work work) {
    threads.execute(
        () -> {
          try {
            work.run();
          } catch (IOException | InterruptedException ended) {
            // One end has gone, and the other will notice.
          }
        });
  }

  @Override
  public void close() throws IOException {
    server.close();
    threads.shutdownNow();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
