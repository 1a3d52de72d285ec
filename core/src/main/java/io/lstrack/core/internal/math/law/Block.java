package io.lstrack.core.internal.math.law;

import io.lstrack.core.internal.math.algebra.SparseMatrix;
import io.lstrack.core.internal.math.algebra.SparseRow;
import io.lstrack.core.internal.math.algebra.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * {@code A_ij}: an agent's rows within one portion. It is stored as runs of adjacent non-zeros, so
 * a dense block costs what a dense product does and a sparse one only its entries. Vectors over the
 * unknowns are the whole ones; a block touches only its portion.
 *
 * <p>A dense block's runs are taken four at a time, which loads the vector less often and lets the
 * sums overlap. Each sum still adds its terms in the order of the rows and columns, so the bits are
 * the same either way.
 */
final class Block {
  private final int height;
  private final int width;

  // Three numbers per run: its row, its first column and its length.
  private final int[] runs;
  private final double[] values;

  // The runs before this index come in groups of four that cover the same columns.
  private final int foursEnd;

  Block(SparseMatrix rows, int start, int end) {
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
    int alike = 0;
    while (alike < this.runs.length
        && this.runs[alike + 1] == this.runs[1]
        && this.runs[alike + 2] == this.runs[2]) {
      alike += 3;
    }
    foursEnd = alike - alike % 12;
  }

  /** {@code y += A x}. */
  void addProduct(double[] x, double[] y) {
    int at = 0;
    for (int run = 0; run < foursEnd; run += 12, at += 4 * runs[2]) {
      addProductOfFour(run, at, x, y);
    }
    for (int run = foursEnd; run < runs.length; at += runs[run + 2], run += 3) {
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
    int at = 0;
    for (int run = 0; run < foursEnd; run += 12, at += 4 * runs[2]) {
      addTransposedProductOfFour(run, at, y, x);
    }
    for (int run = foursEnd; run < runs.length; at += runs[run + 2], run += 3) {
      double factor = y[runs[run]];
      int column = runs[run + 1];
      int length = runs[run + 2];
      for (int k = 0; k < length; k++) {
        x[column + k] += values[at + k] * factor;
      }
    }
  }

  private void addProductOfFour(int run, int at, double[] x, double[] y) {
    int column = runs[run + 1];
    int length = runs[run + 2];
    double sum0 = 0;
    double sum1 = 0;
    double sum2 = 0;
    double sum3 = 0;
    for (int k = 0; k < length; k++) {
      double factor = x[column + k];
      sum0 += values[at + k] * factor;
      sum1 += values[at + length + k] * factor;
      sum2 += values[at + 2 * length + k] * factor;
      sum3 += values[at + 3 * length + k] * factor;
    }
    y[runs[run]] += sum0;
    y[runs[run + 3]] += sum1;
    y[runs[run + 6]] += sum2;
    y[runs[run + 9]] += sum3;
  }

  private void addTransposedProductOfFour(int run, int at, double[] y, double[] x) {
    int column = runs[run + 1];
    int length = runs[run + 2];
    double factor0 = y[runs[run]];
    double factor1 = y[runs[run + 3]];
    double factor2 = y[runs[run + 6]];
    double factor3 = y[runs[run + 9]];
    for (int k = 0; k < length; k++) {
      double sum = x[column + k];
      sum += values[at + k] * factor0;
      sum += values[at + length + k] * factor1;
      sum += values[at + 2 * length + k] * factor2;
      sum += values[at + 3 * length + k] * factor3;
      x[column + k] = sum;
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
