package io.lstrack.core.internal.law;

import io.lstrack.core.internal.algebra.Rows;
import io.lstrack.core.internal.algebra.SparseRow;
import io.lstrack.core.internal.algebra.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * {@code A_ij}: an agent's rows within one portion. It is stored as runs of adjacent non-zeros, so
 * a dense block costs what a dense product does and a sparse one only its entries. Vectors over the
 * unknowns are the whole ones; a block touches only its portion.
 */
final class Block {
  private final int height;
  private final int width;

  // Three numbers per run: its row, its first column and its length.
  private final int[] runs;
  private final double[] values;

  Block(Rows rows, int start, int end) {
    IntStream.Builder runs = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    for (int r = 0; r < rows.height(); r++) {
      SparseRow row = rows.get(r);
      int[] columns = row.columns();
      int found = Arrays.binarySearch(columns, start);
      int k = found < 0 ? -found - 1 : found;
      while (k < columns.length && columns[k] < end) {
        int first = k;
        do {
          values.add(row.values()[k++]);
        } while (k < columns.length && columns[k] < end && columns[k] == columns[k - 1] + 1);
        runs.add(r).add(columns[first]).add(k - first);
      }
    }
    this.height = rows.height();
    this.width = rows.width();
    this.runs = runs.build().toArray();
    this.values = values.build().toArray();
  }

  /** {@code y += A x}. */
  void addProduct(double[] x, double[] y) {
    for (int run = 0, at = 0; run < runs.length; at += runs[run + 2], run += 3) {
      int column = runs[run + 1];
      int length = runs[run + 2];
      double sum = 0;
      for (int k = 0; k < length; k++) {
        sum += values[at + k] * x[column + k];
      }
      y[runs[run]] += sum;
    }
  }

  /** {@code x += Aᵀ y}. */
  void addTransposedProduct(double[] y, double[] x) {
    for (int run = 0, at = 0; run < runs.length; at += runs[run + 2], run += 3) {
      double factor = y[runs[run]];
      int column = runs[run + 1];
      int length = runs[run + 2];
      for (int k = 0; k < length; k++) {
        x[column + k] += values[at + k] * factor;
      }
    }
  }

  /** {@code ‖A‖²} by power iteration, a little too low at worst. */
  double squaredNorm() {
    Random random = new Random(1);
    double[] y = DoubleStream.generate(random::nextGaussian).limit(height).toArray();
    double[] x = new double[width];
    double norm = Vectors.norm(y);
    for (int i = 0; i < 30 && norm > 0; i++) {
      Vectors.scale(y, 1 / norm);
      Arrays.fill(x, 0);
      addTransposedProduct(y, x);
      Arrays.fill(y, 0);
      addProduct(x, y);
      norm = Vectors.norm(y);
    }
    return norm;
  }
}
