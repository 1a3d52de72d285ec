package io.lstrack.core.internal.math.law;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.math.algebra.Vectors;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The paper's law, which moves the estimate by a fixed number of rounds in each step. */
public final class ClassicLaw implements AgentLaw {
  private final ClassicSettings settings;
  private final double[] sigmas;

  /** Only copies of it advance. */
  private final ClassicState state;

  /** Starts from zero, with the agent's own rows. */
  public ClassicLaw(WeightedRows rows, ClassicSettings settings) {
    this(
        settings,
        rows.sigmas(),
        new ClassicState(rows.matrix().map((r, j, a) -> a / rows.sigmas()[r]), settings));
  }

  private ClassicLaw(ClassicSettings settings, double[] sigmas, ClassicState state) {
    this.settings = settings;
    this.sigmas = sigmas;
    this.state = state;
  }

  @Override
  public int maxSteps() {
    return 1;
  }

  @Override
  public Solve begin(List<double[]> values) {
    ClassicState next = state.copy();
    next.observe(Vectors.quotient(values.get(0), sigmas));
    return new Rounds(next, 0);
  }

  /** How many entries a round of the next step sends, counted from 0. */
  public int entriesIn(int round) {
    return round < settings.roundsPerStep() ? state.entriesSentAfter(round) : 0;
  }

  @Override
  public Result result(Sum sum, int[] lacking) {
    return new Result(sum.x(), sum.disagreement(), null);
  }

  /** The estimate is always kept, since it took thousands of rounds to reach. */
  @Override
  public AgentLaw succeeding(AgentLaw earlier, Cause cause) {
    ClassicState before = ((ClassicLaw) earlier).state;
    return switch (cause) {
      case OWN_ROWS -> changed(state, next -> next.takeOver(before));
      case OTHERS_ROWS -> earlier;
      case NEIGHBOURS -> changed(before, ClassicState::forgetNeighbours);
    };
  }

  /**
   * A step of zeros says nothing of the readings' usual size, and a restart costs this law
   * thousands of rounds.
   */
  @Override
  public Optional<AgentLaw> restarted(boolean allReadingsZero) {
    return allReadingsZero ? Optional.empty() : Optional.of(changed(state, ClassicState::restart));
  }

  @Override
  public void save(ByteWriter out) {
    state.save(out);
  }

  @Override
  public AgentLaw load(ByteReader in) {
    return changed(state, next -> next.load(in));
  }

  @Override
  public Solve loadSolve(ByteReader in) {
    ClassicState next = state.copy();
    next.load(in);
    return new Rounds(next, in.getInt());
  }

  private ClassicLaw changed(ClassicState from, Consumer<ClassicState> change) {
    ClassicState next = from.copy();
    change.accept(next);
    return new ClassicLaw(settings, sigmas, next);
  }

  /** The rounds of one step. */
  private final class Rounds implements Solve {
    private final ClassicState moving;
    private final double[] differences;
    private int done;

    Rounds(ClassicState moving, int done) {
      this.moving = moving;
      this.done = done;
      differences = new double[moving.x().length];
    }

    @Override
    public boolean isDone() {
      return done == settings.roundsPerStep();
    }

    @Override
    public double[] outgoing() {
      int first = moving.firstSent();
      return Arrays.copyOfRange(moving.x(), first, first + entriesPerStep());
    }

    @Override
    public int entriesPerStep() {
      return moving.entriesSentAfter(0);
    }

    @Override
    public void advance(List<double[]> theirs) {
      int first = moving.firstSent();
      Vectors.sumDifferences(moving.x(), first, first + entriesPerStep(), theirs, differences);
      moving.advance(differences);
      done++;
    }

    /** Stable gains cannot make a residual {@code 2²⁴} times as large as the largest reading. */
    @Override
    public void requireStable(int peak, Instant time) {
      if (!moving.isWithin(Math.scalb(1.0, peak + 24))) {
        throw new BadInputException(
            "the classic law diverged at %s with %s. Lower step-size or ki, or leave the gains out"
                    .formatted(time, settings.gains())
                + " to have stable ones found");
      }
    }

    @Override
    public Sum sum(int step) {
      return new Sum(
          settings.scales().inModelUnits(moving.x()), new double[0], moving.disagreement());
    }

    @Override
    public AgentLaw finish() {
      return new ClassicLaw(settings, sigmas, moving);
    }

    @Override
    public void save(ByteWriter out) {
      moving.save(out);
      out.putInt(done);
    }
  }
}
