package io.lstrack.core.internal.protocol.legacy;

import io.lstrack.core.internal.math.law.Sum;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A law's state as formats 1 and 2 saved it, which held the solve under way too.
 *
 * @param law today's layout of what the law carries between attempts, without any factors
 * @param solve today's layout of the solve, without the count of rounds for the classic law
 * @param exchanges after which the attempt's solve is done, under the calibrated law of format 2
 * @param sums under that law, by the place of their step in the run
 */
record ReleasedLaw(byte[] law, byte[] solve, int exchanges, Map<Integer, Sum> sums) {
  /** Reads the state of an agent's law under a format's rules. */
  static ReleasedLaw read(ByteReader in, int format, Plan plan, int agent) {
    if (plan.laws().classic() != null) {
      int rows = plan.rows().sensorsOf(agent).size();
      String layout = "i" + "b".repeat(rows) + "L".repeat(3 + plan.tracker().portions());
      byte[] state = new Copier(in, new ByteWriter()).setAside(io -> io.copy(layout));
      return new ReleasedLaw(state, state, 0, Map.of());
    }
    return format == 1 && !plan.laws().tradesFactors()
        ? readFormat1(in)
        : readCalibrated(in, plan.tracker().model().unknowns().size());
  }

  private static ReleasedLaw readFormat1(ByteReader in) {
    double[] u = in.getDoubles();
    double[] z = in.getDoubles();
    ByteWriter law = new ByteWriter().putDoubles(z).putBytes(in.getBytes());
    ByteWriter solve = new ByteWriter().putDoubles(u).putDoubles(z);
    solve.putInt(in.getInt()).putDouble(in.getDouble());
    return new ReleasedLaw(law.toBytes(), solve.toBytes(), 0, Map.of());
  }

  private static ReleasedLaw readCalibrated(ByteReader in, int n) {
    int[] guess = in.getInts();
    int cycle = in.getInt();
    int wastedCycles = in.getInt();
    List<double[]> values = in.getList(in::getDoubles);
    double[] disagreements = in.getDoubles();
    double[] magnitudes = in.getDoubles();
    double[] u = in.getDoubles();
    double[] z = in.getDoubles();
    List<Integer> open = in.getList(in::getInt);
    Map<Integer, Sum> sums = new HashMap<>();
    for (int left = in.getInt(); left > 0; left--) {
      sums.put(in.getInt(), Sum.read(in));
    }
    for (int k = 0; k < open.size(); k++) {
      double[] x = IntStream.range(k * n, (k + 1) * n).mapToDouble(j -> u[j] - z[j]).toArray();
      double[] own = Arrays.copyOfRange(magnitudes, k * n, (k + 1) * n);
      sums.put(open.get(k), new Sum(x, own, disagreements[k]));
    }
    ByteWriter solve = new ByteWriter();
    solve.putList(values, solve::putDoubles).putInts(guess).putInt(cycle);
    solve.putDoubles(disagreements).putDoubles(magnitudes).putDoubles(u).putDoubles(z);
    byte[] law = new ByteWriter().putInts(guess).toBytes();
    return new ReleasedLaw(law, solve.toBytes(), wastedCycles + cycle, sums);
  }
}
