package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.math.law.FactorFits;
import io.lstrack.core.internal.math.law.FactorKey;
import io.lstrack.core.internal.protocol.plan.Fingerprint;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import io.lstrack.core.internal.support.Names;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/**
 * Brings the factors that a part lacks from their owners to all its agents. It goes in
 * <em>waves</em> of as many exchanges as the diameter. In a wave each owner releases the next piece
 * of its factors, and every agent passes on what is new to it, so an exchange stays small however
 * large the factors are.
 *
 * <p>A piece is its owner's number, 1 if more will follow, its length, and its numbers.
 */
final class FactorWaves {
  private static final int HEADER = 3;
  private static final int NUMBERS_PER_WAVE = 30_000;

  /** Bounds the heap that one agent can make another use. */
  private static final int MAX_DISCLOSED = 4_000_000;

  private final Plan plan;
  private final int agent;
  private final FactorFits fits;
  private final int diameter;

  /** Empty once all have come. */
  private List<FactorKey> wanted = List.of();

  /** By owner: the pieces so far, with their headers. */
  private final NavigableMap<Integer, List<double[]>> pieces = new TreeMap<>();

  private double[] unreleased = {};
  private double[] news = {};
  private int wave;
  private int exchangesInWave;

  FactorWaves(Plan plan, int agent, FactorFits fits, int diameter) {
    this.diameter = diameter;
    this.plan = plan;
    this.agent = agent;
    this.fits = fits;
  }

  boolean isOver() {
    return wanted.isEmpty();
  }

  /** Begins to spread these factors. An agent without neighbours is done at once. */
  void begin(List<FactorKey> lacking) {
    wanted = lacking;
    unreleased = fits.disclose(wanted);
    do {
      release();
    } while (diameter == 0 && endWave());
  }

  /** What to send in this exchange. */
  double[] news() {
    return news;
  }

  /** Completes an exchange with what each neighbour has sent. */
  void receive(List<double[]> theirs) {
    DoubleStream.Builder fresh = DoubleStream.builder();
    for (double[] numbers : theirs) {
      for (int start = 0; start < numbers.length; ) {
        double[] piece = pieceAt(numbers, start);
        List<double[]> known = pieces.computeIfAbsent((int) piece[0], owner -> new ArrayList<>());
        if (known.size() == wave) {
          known.add(piece);
          Arrays.stream(piece).forEach(fresh);
        }
        start += piece.length;
      }
    }
    news = fresh.build().toArray();
    if (++exchangesInWave == diameter && endWave()) {
      release();
    }
  }

  private void release() {
    int length = Math.min(unreleased.length, pieceLength());
    news = new double[length == 0 ? 0 : HEADER + length];
    if (length > 0) {
      news[0] = agent;
      news[1] = length < unreleased.length ? 1 : 0;
      news[2] = length;
      System.arraycopy(unreleased, 0, news, HEADER, length);
      pieces.computeIfAbsent(agent, owner -> new ArrayList<>()).add(news);
      unreleased = Arrays.copyOfRange(unreleased, length, unreleased.length);
    }
    exchangesInWave = 0;
  }

  /** Returns whether another wave is needed. */
  private boolean endWave() {
    wave++;
    OptionalInt unfinished =
        pieces.entrySet().stream()
            .filter(it -> it.getValue().size() == wave && it.getValue().get(wave - 1)[1] != 0)
            .mapToInt(Map.Entry::getKey)
            .findFirst();
    if (unfinished.isPresent() && (long) wave * pieceLength() >= MAX_DISCLOSED) {
      throw new BadInputException(
          "the factor of agent %s has over %d numbers: share its rows among more agents, or give all sites the whole model"
              .formatted(Names.quote(plan.nameOf(unfinished.getAsInt())), MAX_DISCLOSED));
    }
    if (unfinished.isEmpty()) {
      learnAll();
    }
    return unfinished.isPresent();
  }

  private void learnAll() {
    Map<Integer, DoubleBuffer> disclosed = new HashMap<>();
    for (FactorKey key : wanted) {
      try {
        fits.learn(key, disclosed.computeIfAbsent(key.agent(), this::joined));
      } catch (IllegalArgumentException e) {
        throw falseFactor();
      }
    }
    wanted = List.of();
    pieces.clear();
    news = new double[0];
  }

  private DoubleBuffer joined(int owner) {
    return DoubleBuffer.wrap(
        pieces.getOrDefault(owner, List.of()).stream()
            .flatMapToDouble(piece -> Arrays.stream(piece, HEADER, piece.length))
            .toArray());
  }

  private double[] pieceAt(double[] numbers, int start) {
    int left = numbers.length - start - HEADER;
    if (left < 0
        || !(numbers[start] >= 0 && numbers[start] < agents())
        || !(numbers[start + 2] >= 0 && numbers[start + 2] <= Math.min(left, pieceLength()))) {
      throw falseFactor();
    }
    return Arrays.copyOfRange(numbers, start, start + HEADER + (int) numbers[start + 2]);
  }

  private BadInputException falseFactor() {
    return new BadInputException(
        "agent %s was sent a factor that no agent can have made. %s"
            .formatted(Names.quote(plan.nameOf(agent)), Fingerprint.RESET_ALL));
  }

  private int pieceLength() {
    return NUMBERS_PER_WAVE / agents();
  }

  private int agents() {
    return plan.tracker().graph().agents().size();
  }

  void save(ByteWriter out) {
    out.putList(wanted, key -> key.write(out));
    out.putList(pieces.values().stream().flatMap(List::stream).toList(), out::putDoubles);
    out.putDoubles(unreleased).putDoubles(news).putInt(wave).putInt(exchangesInWave);
  }

  void load(ByteReader in) {
    wanted = in.getList(() -> FactorKey.read(in));
    for (double[] piece : in.getList(in::getDoubles)) {
      pieces.computeIfAbsent((int) piece[0], owner -> new ArrayList<>()).add(piece);
    }
    unreleased = in.getDoubles();
    news = in.getDoubles();
    wave = in.getInt();
    exchangesInWave = in.getInt();
  }
}
