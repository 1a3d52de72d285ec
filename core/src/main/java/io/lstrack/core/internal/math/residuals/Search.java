package io.lstrack.core.internal.math.residuals;

import io.lstrack.core.BadData;
import io.lstrack.core.internal.math.SensorId;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The search for the bad data in one step. It depends on the merged {@link Evidence} alone, so all
 * agents hold the same. It is immutable.
 *
 * <ol>
 *   <li>While the test fails, the candidate with the best score is chosen, and the step is solved
 *       without it.
 *   <li>The candidates that scored nearly as well are its <em>contenders</em>. One that has no
 *       positive score in the new solution is a <em>rival</em>, and may take its place.
 *   <li>Once the test passes, each choice but the last is put back in turn, and the search goes on
 *       from there. An early choice may have been made only to make up for a later one.
 * </ol>
 *
 * <p>If no pass comes of it, or if a constant is chosen that is to be doubted, nothing is left out.
 *
 * @param choices what the step is being solved without, in the order in which it was chosen
 * @param contenders those of the last choice, until they have been scored without it
 * @param rank of the step's rows before any was left out
 * @param lastPass the choices under which the test last passed
 * @param revisits how many of those have yet to be put back
 * @param doubts if the search has ended without a pass, the constants that it had chosen
 * @param misses by how much the other rows missed those constants, as {@link Evidence} gives it
 */
public record Search(
    Stage stage,
    List<Choice> choices,
    List<Candidate> contenders,
    int rank,
    List<Choice> lastPass,
    int revisits,
    List<Choice> doubts,
    SortedMap<Integer, Double> misses) {
  public static final Search START = of(Stage.TESTING, List.of());

  /** What the search needs next. */
  public enum Stage {
    /** The test of the solution without its choices. */
    TESTING,
    /** The scores in that same solution, which take much longer than the test. */
    SCORING,
    /** Nothing but that solution, which stands whatever the test says. */
    ENDED
  }

  /** A search that knows nothing but its choices. */
  public static Search of(Stage stage, List<Choice> choices) {
    return new Search(
        stage, choices, List.of(), 0, List.of(), 0, List.of(), Collections.emptySortedMap());
  }

  /** The rows that are left out, as ascending {@link SensorId}s. */
  public int[] rows() {
    return Choice.rowsOf(choices);
  }

  /** How the search goes on, or null if the solution that gave this evidence stands. */
  public @Nullable Search next(Evidence evidence, BadData test, double threshold) {
    if (stage == Stage.ENDED || test.action() == BadData.Action.FLAG) {
      return null;
    } else if (evidence.rank() < rank) {
      return givenUp(choices.subList(0, choices.size() - 1), evidence);
    } else if (contenders.isEmpty()) {
      return afterTest(evidence, test, threshold);
    } else if (stage == Stage.TESTING) {
      return with(Stage.SCORING, choices, contenders, rank);
    }
    List<Candidate> alike = new ArrayList<>(List.of(last().candidate()));
    for (int i = 0; i < contenders.size(); i++) {
      if ((evidence.cleared() >> i & 1) == 1) {
        alike.add(contenders.get(i));
      }
    }
    Choice choice = Choice.among(alike);
    List<Choice> settled = plus(choices.subList(0, choices.size() - 1), choice);
    if (!choice.candidate().equals(last().candidate())) {
      return with(Stage.TESTING, settled, List.of(), rank);
    }
    Search same = with(stage, settled, List.of(), rank);
    return Objects.requireNonNullElse(
        same.afterTest(evidence, test, threshold), of(Stage.ENDED, settled));
  }

  private @Nullable Search afterTest(Evidence evidence, BadData test, double threshold) {
    if (!choices.isEmpty() && isInDoubt(last().candidate(), test)) {
      return doubting(List.of(last()), evidence);
    } else if (choices.size() > Math.min(test.most(), evidence.degreesOfFreedom())) {
      // With few degrees of freedom left, almost any choice of readings would pass.
      return givenUp(choices, evidence);
    } else if (!evidence.fails(test)) {
      return afterPass(evidence);
    } else if (stage == Stage.TESTING) {
      return with(Stage.SCORING, choices, List.of(), Math.max(rank, evidence.rank()));
    } else if (evidence.best().isEmpty()) {
      return givenUp(choices, evidence);
    }
    Candidate best = Candidate.best(evidence.best());
    if (choices.size() == test.most() && best.kind() != Candidate.Kind.CONSTANT) {
      return givenUp(choices, evidence);
    }
    List<Candidate> near =
        evidence.best().stream()
            .filter(
                it -> it.isWithin(threshold * threshold, best.score()) && !it.isNestedWith(best))
            .toList();
    return with(Stage.TESTING, plus(choices, new Choice(best, List.of())), near, rank);
  }

  private @Nullable Search afterPass(Evidence evidence) {
    if (!lastPass.isEmpty() && rows().length > Choice.rowsOf(lastPass).length) {
      return givenUp(choices, evidence);
    }
    int left = lastPass.isEmpty() ? choices.size() - 1 : Math.min(revisits, choices.size());
    if (left <= 0) {
      return null;
    }
    List<Choice> others = choices.stream().skip(1).map(it -> it.after(choices.get(0))).toList();
    return new Search(Stage.TESTING, others, List.of(), rank, choices, left - 1, doubts, misses);
  }

  /**
   * Goes back to the last pass. Without one, it leaves nothing out and names the constants tried.
   */
  private Search givenUp(List<Choice> tried, Evidence evidence) {
    return lastPass.isEmpty()
        ? doubting(
            tried.stream().filter(it -> it.candidate().kind() == Candidate.Kind.CONSTANT).toList(),
            evidence)
        : of(Stage.ENDED, lastPass);
  }

  private static Search doubting(List<Choice> constants, Evidence evidence) {
    int[] rows = Choice.rowsOf(constants);
    SortedMap<Integer, Double> misses = new TreeMap<>(evidence.misses());
    misses.keySet().removeIf(id -> Arrays.binarySearch(rows, id) < 0);
    return new Search(Stage.ENDED, List.of(), List.of(), 0, List.of(), 0, constants, misses);
  }

  private static boolean isInDoubt(Candidate candidate, BadData test) {
    return candidate.kind() == Candidate.Kind.CONSTANT
        && test.constants() == BadData.Constants.DOUBT;
  }

  private Choice last() {
    return choices.get(choices.size() - 1);
  }

  private Search with(Stage next, List<Choice> chosen, List<Candidate> near, int fullRank) {
    return new Search(next, chosen, near, fullRank, lastPass, revisits, doubts, misses);
  }

  private static List<Choice> plus(List<Choice> some, Choice more) {
    return Stream.concat(some.stream(), Stream.of(more)).toList();
  }

  /** The constant and exact rows that the others contradict, given the last evidence. */
  public int[] doubted(Evidence last) {
    Set<Integer> ids = (doubts.isEmpty() ? last.misses() : misses).keySet();
    return ids.isEmpty() ? new int[0] : ids.stream().mapToInt(Integer::intValue).toArray();
  }

  /** An agent's values, with NaN for those left out. */
  public double[] applyTo(int agent, double[] values) {
    if (choices.isEmpty()) {
      return values;
    }
    double[] kept = values.clone();
    Arrays.stream(placesOf(agent)).forEach(place -> kept[place] = Double.NaN);
    return kept;
  }

  /** The places of an agent's rows that are left out. */
  public int[] placesOf(int agent) {
    return Arrays.stream(SensorId.ofAgent(agent, rows())).map(SensorId::place).toArray();
  }

  /** By the place of an agent's row that is left out, the size of its candidate. */
  public Map<Integer, Double> removedOf(int agent) {
    return sizesOf(agent, choices.stream().map(Choice::candidate));
  }

  /** The same for its rows that are among the rivals of a choice. */
  public Map<Integer, Double> rivalsOf(int agent) {
    return sizesOf(agent, choices.stream().flatMap(choice -> choice.rivals().stream()));
  }

  private static Map<Integer, Double> sizesOf(int agent, Stream<Candidate> candidates) {
    Map<Integer, Double> sizes = new HashMap<>();
    candidates.forEach(
        it ->
            Arrays.stream(SensorId.ofAgent(agent, it.rows()))
                .forEach(id -> sizes.put(SensorId.place(id), it.size())));
    return sizes;
  }

  public void write(ByteWriter out) {
    out.putByte(stage.name().charAt(0)).putList(choices, it -> it.write(out));
    out.putList(contenders, it -> it.write(out)).putInt(rank);
    out.putList(lastPass, it -> it.write(out))
        .putInt(revisits)
        .putList(doubts, it -> it.write(out));
    Evidence.write(misses, out);
  }

  public static Search read(ByteReader in) {
    int letter = in.getByte();
    return new Search(
        letter == 'T' ? Stage.TESTING : letter == 'S' ? Stage.SCORING : Stage.ENDED,
        in.getList(() -> Choice.read(in)),
        in.getList(() -> Candidate.read(in)),
        in.getInt(),
        in.getList(() -> Choice.read(in)),
        in.getInt(),
        in.getList(() -> Choice.read(in)),
        Evidence.readMisses(in));
  }
}
