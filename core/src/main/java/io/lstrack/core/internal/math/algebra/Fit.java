package io.lstrack.core.internal.math.algebra;

/**
 * Least squares over the rows that are present in a step, with all that judging its readings needs.
 * The solution is {@link #correct} applied to the sum of all agents' {@link Factorisation#share}s.
 */
public sealed interface Fit permits Factorisation, Correction {
  /** The factorisation that the shares come from. It may cover some rows that are missing. */
  Factorisation basis();

  /** Turns the sum of the shares into the solution. */
  void correct(double[] x);

  /** The part, from 0 to 1, that a present row's reading has in its own fitted value. */
  double leverage(int row);

  /** Whether the rank would be lower without a present row. The sigmas play no part in that. */
  boolean isCritical(int row);

  /**
   * The covariance of some present rows' multipliers, residual over sigma squared. Do not change
   * it.
   */
  double[][] multiplierCovariance(int[] rows);

  /**
   * By row, the multipliers {@code y} with {@code Aᵀ y = −g}. If {@code g} is what the light rows
   * add to that sum at a solution, these are right for the rows that outweigh them.
   */
  double[] multipliers(double[] g);

  /** The standard error of an unknown that is determined. */
  double standardError(int unknown);

  /** A bound on the factor by which {@link #correct} magnifies errors. */
  double magnification();
}
