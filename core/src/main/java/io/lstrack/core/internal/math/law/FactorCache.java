package io.lstrack.core.internal.math.law;

import io.lstrack.core.Tracker;
import io.lstrack.core.internal.math.algebra.ExactGroups;
import io.lstrack.core.internal.math.algebra.Factor;
import io.lstrack.core.internal.math.algebra.Factorisation;
import io.lstrack.core.internal.math.algebra.Reduction;
import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.WeightedRows;
import io.lstrack.core.internal.support.ByteWriter;
import io.lstrack.core.internal.support.Recent;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The work on {@link Factor}s that a process's agents share, when the model holds only some sites'
 * rows. Nothing here is state: it all follows from the model and from the factors that come.
 */
public final class FactorCache {
  private final int unknowns;
  private final WeightedRows model;
  private final Ownership ownership;
  private final Recent<FactorKey, Reduction> reductions;
  private final Recent<Long, Shared> factors;
  private final Recent<List<Shared>, Stack> stacks;

  /** One copy of a factor for all who hold it. Two are equal if their numbers are. */
  public record Shared(int agent, long digest, Factor factor, int size) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Shared it && it.digest == digest;
    }

    @Override
    public int hashCode() {
      return Long.hashCode(digest);
    }
  }

  public FactorCache(Tracker tracker, CalibratedSettings settings) {
    unknowns = tracker.model().unknowns().size();
    model = WeightedRows.of(tracker.model());
    ownership = new Ownership(tracker);
    reductions = new Recent<>(settings.fitsKept() + 2 * tracker.model().agents().size());
    factors = new Recent<>(settings.fitsKept() + 2 * settings.agents());
    stacks = new Recent<>(settings.fitsKept());
  }

  int unknowns() {
    return unknowns;
  }

  /** The rows of one of the model's own agents. */
  public Reduction reduction(FactorKey key) {
    return reductions.get(
        key,
        unused -> {
          int first = ownership.first(key.agent());
          int end = ownership.end(key.agent());
          WeightedRows own =
              new WeightedRows(
                  model.matrix().slice(first, end), Arrays.copyOfRange(model.sigmas(), first, end));
          BitSet missing = ownership.rows(key.ids()).get(first, end);
          return new Reduction(own.without(missing), missing.isEmpty());
        });
  }

  /** Reads an agent's next factor. */
  public Shared read(int agent, DoubleBuffer numbers) {
    int start = numbers.position();
    Factor factor = Factor.read(numbers, unknowns);
    long digest = new ByteWriter().putInt(agent).putDoubles(factor.toNumbers()).digest();
    return factors.get(
        digest, unused -> new Shared(agent, digest, factor, numbers.position() - start));
  }

  /** The least-squares problem of these factors. */
  Stack stack(List<Shared> factors) {
    return stacks.get(factors, Stack::new);
  }

  /** Some agents' factors, one below the other. */
  static final class Stack {
    private final List<Shared> factors;
    private final WeightedRows rows;
    private final SparseMatrix span;
    private final Map<Integer, OwnFit> ownFits = new HashMap<>();
    private final Map<Boolean, Factorisation> common = new HashMap<>();
    private @Nullable ExactGroups groups;

    /** Other rows can have the same factor, as when one or the other of two alike is missing. */
    private record OwnFit(FactorKey key, Factorisation fit) {}

    private Stack(List<Shared> factors) {
      this.factors = factors;
      rows = WeightedRows.stack(factors.stream().map(it -> it.factor.rows()).toList());
      span = SparseMatrix.stack(factors.stream().map(it -> it.factor.span()).toList());
    }

    /** All agents take their shares from this one. With any other they would not add up. */
    synchronized Factorisation common(boolean usedOften) {
      return common.computeIfAbsent(usedOften, often -> new Factorisation(rows, span, often));
    }

    int firstRowOf(int agent) {
      int row = 0;
      for (Shared it : factors) {
        row += it.agent < agent ? it.factor.span().height() : 0;
      }
      return row;
    }

    /** The same problem with an agent's true rows, which come first, in place of its factor. */
    synchronized Factorisation seenBy(FactorKey key, WeightedRows own) {
      OwnFit known = ownFits.get(key.agent());
      if (known == null || !known.key.equals(key)) {
        List<WeightedRows> blocks = new ArrayList<>(List.of(own));
        List<SparseMatrix> spans = new ArrayList<>(List.of(own.matrix()));
        for (Shared it : factors.stream().filter(it -> it.agent != key.agent()).toList()) {
          blocks.add(it.factor.rows());
          spans.add(it.factor.span());
        }
        known =
            new OwnFit(
                key,
                new Factorisation(WeightedRows.stack(blocks), SparseMatrix.stack(spans), false));
        ownFits.put(key.agent(), known);
      }
      return known.fit;
    }

    synchronized ExactGroups exactGroups(double[] scales) {
      groups = groups != null ? groups : new ExactGroups(rows, scales);
      return groups;
    }
  }
}
