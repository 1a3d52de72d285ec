package io.lstrack.core.internal.protocol.exchange;

import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.math.residuals.Candidate;
import io.lstrack.core.internal.math.residuals.Evidence;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * What agents find in their own rows once an attempt's steps are solved.
 *
 * @param steps one for each step that has just been solved
 * @param remembers whether an agent has a filter or a hold, which carries a reading into later
 *     steps
 */
public record Audit(List<Finding> steps, boolean remembers) implements Note {
  static final int KIND = 5;

  /** The kind of an audit of format 2. */
  static final int RELEASED_KIND = 2;

  /**
   * What they find in one step.
   *
   * @param unmet the exact rows that the estimate does not meet, as ascending {@link SensorId}s
   */
  public record Finding(int[] unmet, Evidence evidence) {
    public static final Finding NONE = new Finding(new int[0], Evidence.NONE);

    private Finding merge(Finding other) {
      return new Finding(SensorId.union(unmet, other.unmet), evidence.merge(other.evidence));
    }

    public void write(ByteWriter out) {
      evidence.write(out.putInts(unmet));
    }

    public static Finding read(ByteReader in) {
      return new Finding(in.getInts(), Evidence.read(in));
    }

    /** Format 2 sent only the sums and the largest normalised residuals. */
    public static Finding readReleased(ByteReader in) {
      return new Finding(
          in.getInts(),
          Evidence.of(
              in.getDoubles(),
              in.getDoubles(),
              in.getList(() -> releasedOutlier(in.getInt(), in.getDouble()))));
    }
  }

  public Audit merge(Audit other) {
    return new Audit(
        IntStream.range(0, steps.size())
            .mapToObj(
                i -> i < other.steps.size() ? steps.get(i).merge(other.steps.get(i)) : steps.get(i))
            .toList(),
        remembers || other.remembers);
  }

  @Override
  public int kind() {
    return KIND;
  }

  @Override
  public void write(ByteWriter out) {
    out.putList(steps, step -> step.write(out)).putBoolean(remembers);
  }

  static Audit read(ByteReader in, Function<ByteReader, Finding> finding) {
    return new Audit(in.getList(() -> finding.apply(in)), in.getBoolean());
  }

  /** A reading with the size of its normalised residual, which was all that format 2 went by. */
  public static Candidate releasedOutlier(int sensor, double size) {
    return new Candidate(new int[] {sensor}, Candidate.Kind.FRESH, size, size);
  }
}
