package io.lstrack.cli.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lstrack.core.Site;
import io.lstrack.core.internal.support.Names;
import io.lstrack.schemas.Estimate;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The recent estimates of a site's first agent, for the charts. */
final class History implements Supplier<List<History.Point>> {
  private static final int MAX_POINTS = 1_200;
  private static final int MAX_VALUES = 1_000_000;
  private static final int BYTES_PER_READ = 4 << 20;
  private static final Duration UNWATCHED = Duration.ofSeconds(10);

  private final List<String> unknowns;
  private final byte[] key;
  private final TopicTail tail;
  private final Decoder<Estimate> decoder;
  private final int capacity;
  private final long recordsPerRead;
  private final Deque<Point> points = new ArrayDeque<>();
  private int partition = -1;
  private long nextOffset;
  private long readNanos = System.nanoTime();

  /** The values of a step, in the model's order. */
  record Point(long timeMs, double[] values) {}

  History(Site site, List<String> unknowns, TopicTail tail, Decoder<Estimate> decoder) {
    this.unknowns = unknowns;
    this.tail = tail;
    this.decoder = decoder;
    key = site.agents().get(0).getBytes(UTF_8);
    capacity = Math.min(MAX_POINTS, MAX_VALUES / unknowns.size());
    long recordBytes = 100 + unknowns.stream().mapToLong(name -> name.length() + 9).sum();
    long agents = site.agents().size();
    recordsPerRead = Math.max(agents, Math.min(capacity * agents, BYTES_PER_READ / recordBytes));
  }

  @Override
  public List<Point> get() {
    boolean unwatched = System.nanoTime() - readNanos > UNWATCHED.toNanos();
    tail.read(
        number -> partition < 0 || number == partition ? recordsPerRead : 0,
        record -> accept(record, unwatched));
    readNanos = System.nanoTime();
    return List.copyOf(points);
  }

  private void accept(ConsumerRecord<byte[], byte[]> record, boolean unwatched) {
    if (record.partition() == partition) {
      // Start afresh after a gap, or the chart would draw a straight line across it.
      if (unwatched && record.offset() > nextOffset) {
        points.clear();
      }
      nextOffset = record.offset() + 1;
    }
    if (Arrays.equals(record.key(), key)) {
      partition = record.partition();
      nextOffset = record.offset() + 1;
      decoder.decode(record).ifPresent(this::add);
    }
  }

  private void add(Estimate estimate) {
    long timeMs = estimate.getTime().toEpochMilli();
    if (points.isEmpty() || timeMs > points.getLast().timeMs) {
      points.add(new Point(timeMs, Names.unzip(unknowns, estimate.getValues())));
    }
    if (points.size() > capacity) {
      points.remove();
    }
  }
}
