package io.lstrack.core.internal.input.matlab;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** MATLAB's operators and functions, as far as they work cell by cell. */
final class Operations {
  private static final Map<String, DoubleUnaryOperator> FUNCTIONS =
      Map.of(
          "sqrt",
          StrictMath::sqrt,
          "abs",
          StrictMath::abs,
          "exp",
          StrictMath::exp,
          "log",
          StrictMath::log,
          "sin",
          StrictMath::sin,
          "cos",
          StrictMath::cos,
          "tan",
          StrictMath::tan,
          "asin",
          StrictMath::asin,
          "acos",
          StrictMath::acos,
          "atan",
          StrictMath::atan);

  private Operations() {}

  static boolean knows(String function) {
    return function.equals("find") || FUNCTIONS.containsKey(function);
  }

  static Matrix call(String function, Matrix argument) {
    if (function.equals("find")) {
      int count = argument.cells().length;
      return Matrix.row(
          Arrays.stream(argument.asLogical().places(count)).mapToDouble(k -> k + 1).toArray());
    }
    return argument.map(requireNonNull(FUNCTIONS.get(function)));
  }

  static Matrix apply(String operator, Matrix left, Matrix right) {
    boolean byCell =
        switch (operator) {
          case "*" -> left.isScalar() || right.isScalar();
          case "/" -> right.isScalar();
          case "^" -> left.isScalar() && right.isScalar();
          default -> true;
        };
    NotUnderstood.unless(byCell, "it is matrix algebra");
    return switch (operator.replace(".", "")) {
      case "+" -> left.combine(right, (a, b) -> a + b);
      case "-" -> left.combine(right, (a, b) -> a - b);
      case "*" -> left.combine(right, (a, b) -> a * b);
      case "/" -> left.combine(right, (a, b) -> a / b);
      case "^" -> left.combine(right, StrictMath::pow);
      case ":" -> range(left.scalar(), right.scalar());
      default -> left.combine(right, (a, b) -> holds(operator, a, b) ? 1 : 0).asLogical();
    };
  }

  private static Matrix range(double first, double last) {
    NotUnderstood.unless(last - first < Matrix.MAX_CELLS, "a range is too long");
    return Matrix.row(
        IntStream.rangeClosed(0, (int) Math.floor(last - first))
            .mapToDouble(k -> first + k)
            .toArray());
  }

  private static boolean holds(String operator, double a, double b) {
    return switch (operator) {
      case "==" -> a == b;
      case "<" -> a < b;
      case "<=" -> a <= b;
      case ">" -> a > b;
      case ">=" -> a >= b;
      case "&", "&&" -> a != 0 && b != 0;
      case "|", "||" -> a != 0 || b != 0;
      default -> a != b;
    };
  }
}
