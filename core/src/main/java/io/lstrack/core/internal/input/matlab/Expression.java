package io.lstrack.core.internal.input.matlab;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.internal.support.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Evaluates one MATLAB expression, by recursive descent. */
final class Expression {
  static final String NAME = "[A-Za-z]\\w*+(?:\\.[A-Za-z]\\w*+)*+";

  /** The operators, from those that bind least. */
  private static final List<List<String>> LEVELS =
      List.of(
          List.of("||"),
          List.of("&&"),
          List.of("|"),
          List.of("&"),
          List.of("==", "~=", "!=", "<=", ">=", "<", ">"),
          List.of(":"),
          List.of("+", "-"),
          List.of("*", "/", ".*", "./"));

  private static final Pattern OPERATOR = Pattern.compile("\\|\\|?|&&?|[=~!<>]=|[-+<>:]|\\.?[*/^]");
  private static final Pattern NUMBER =
      Pattern.compile("(\\d++(\\.(?![*/^])\\d*+)?|\\.\\d++)([eEdD][-+]?\\d++)?");
  private static final Pattern WORD = Pattern.compile(NAME);
  private static final int MAX_DEPTH = 50;

  private final String code;
  private final Matcher matcher;
  private final Function<String, @Nullable Matrix> variables;
  private int at;
  private long line;
  private int depth;

  /** Whether the nearest brackets are square, within which a space can part two cells. */
  private boolean inMatrix;

  /** What {@code end} stands for. */
  private int last = -1;

  private Expression(String code, long line, Function<String, @Nullable Matrix> variables) {
    this.code = code;
    this.line = line;
    this.variables = variables;
    matcher = NUMBER.matcher(code);
  }

  static Matrix value(String code, long line, Function<String, @Nullable Matrix> variables) {
    Expression parser = new Expression(code, line, variables);
    return parser.whole(parser.binary(0));
  }

  /** The places, among so many, that an index selects. */
  static int[] places(String code, int count, Function<String, @Nullable Matrix> variables) {
    Expression parser = new Expression(code, 0, variables);
    return parser.whole(parser.index(count));
  }

  private <T> T whole(T result) {
    skipSpaces();
    require(at == code.length());
    return result;
  }

  private Matrix binary(int level) {
    if (level == LEVELS.size()) {
      return signed();
    }
    Matrix value = binary(level + 1);
    for (String next = operator(LEVELS.get(level));
        next != null;
        next = operator(LEVELS.get(level))) {
      value = Operations.apply(next, value, binary(level + 1));
      // A range with a stride is not understood.
      require(!next.equals(":") || !take(':'));
    }
    return value;
  }

  private Matrix signed() {
    require(depth++ < MAX_DEPTH);
    Matrix value;
    if (take('-')) {
      value = signed().map(a -> -a);
    } else if (take('~') || take('!')) {
      value = signed().map(a -> a == 0 ? 1 : 0).asLogical();
    } else {
      value = take('+') ? signed() : power();
    }
    depth--;
    return value;
  }

  private Matrix power() {
    Matrix value = operand();
    for (String next = operator(List.of("^", ".^"));
        next != null;
        next = operator(List.of("^", ".^"))) {
      value = Operations.apply(next, value, take('-') ? operand().map(a -> -a) : operand());
    }
    return value;
  }

  private Matrix operand() {
    if (take('(')) {
      return closed(within(false, () -> binary(0)));
    } else if (take('[')) {
      return within(true, this::literal);
    }
    String number = token(NUMBER);
    if (number != null) {
      return Matrix.row(Double.parseDouble(number.replace('d', 'e').replace('D', 'e')));
    }
    String name = token(WORD);
    require(name != null);
    return named(requireNonNull(name));
  }

  private Matrix named(String name) {
    Matrix value = name.equals("end") && last >= 0 ? Matrix.row(last) : variables.apply(name);
    if ((!inMatrix || code.startsWith("(", at)) && take('(')) {
      return closed(within(false, () -> value == null ? call(name) : part(value)));
    }
    return value != null ? value : call(name);
  }

  private Matrix call(String function) {
    NotUnderstood.unless(Operations.knows(function), Names.quote(function) + " is not known");
    return Operations.call(function, binary(0));
  }

  private Matrix part(Matrix whole) {
    int[] rows = index(whole.height());
    require(take(','));
    return whole.part(rows, index(whole.width()));
  }

  private int[] index(int count) {
    if (take(':')) {
      return IntStream.range(0, count).toArray();
    }
    int outer = last;
    last = count;
    int[] places = binary(0).places(count);
    last = outer;
    return places;
  }

  /** The rest of a matrix that is spelled out. Whole matrices may stand below each other in it. */
  private Matrix literal() {
    List<Matrix.Row> rows = new ArrayList<>();
    while (!take(']')) {
      if (take('\n')) {
        line++;
      } else if (!take(';')) {
        long start = line;
        try {
          for (Matrix.Row row : rowsOfOneLine()) {
            int width = rows.isEmpty() ? row.cells().length : rows.get(0).cells().length;
            if (row.cells().length != width) {
              throw new NotUnderstood(
                  "the row has %d values, but the first has %d"
                      .formatted(row.cells().length, width));
            }
            rows.add(row);
          }
        } catch (NotUnderstood e) {
          throw e.at(start);
        }
      }
    }
    return Matrix.of(rows);
  }

  private List<Matrix.Row> rowsOfOneLine() {
    long start = line;
    List<Matrix> parts = new ArrayList<>();
    do {
      parts.add(binary(0));
      take(',');
      skipSpaces();
    } while (at < code.length() && "];\n".indexOf(code.charAt(at)) < 0);
    require(
        parts.stream()
            .allMatch(
                it ->
                    !it.logical && it.doubts.isEmpty() && (it.height() == 1 || parts.size() == 1)));
    return parts.get(0).height() != 1
        ? parts.get(0).rows
        : List.of(
            new Matrix.Row(
                start,
                parts.stream()
                    .flatMapToDouble(it -> Arrays.stream(it.rows.get(0).cells()))
                    .toArray()));
  }

  private Matrix within(boolean square, Supplier<Matrix> inside) {
    boolean outer = inMatrix;
    inMatrix = square;
    Matrix value = inside.get();
    inMatrix = outer;
    return value;
  }

  private Matrix closed(Matrix value) {
    require(take(')'));
    return value;
  }

  /** Takes the next operator if it is among these. In a matrix, 1 -2 is two cells. */
  private @Nullable String operator(List<String> wanted) {
    skipSpaces();
    if (at == code.length()
        || Character.isDigit(code.charAt(at))
        || !matcher.usePattern(OPERATOR).region(at, code.length()).lookingAt()) {
      return null;
    }
    String next = matcher.group();
    boolean startsCell =
        inMatrix
            && "+-".contains(next)
            && code.charAt(at - 1) <= ' '
            && at + 1 < code.length()
            && code.charAt(at + 1) > ' ';
    return wanted.contains(next) && !startsCell ? token(OPERATOR) : null;
  }

  private @Nullable String token(Pattern kind) {
    if (!matcher.usePattern(kind).region(at, code.length()).lookingAt()) {
      return null;
    }
    at = matcher.end();
    return matcher.group();
  }

  private boolean take(char wanted) {
    skipSpaces();
    boolean found = at < code.length() && code.charAt(at) == wanted;
    at += found ? 1 : 0;
    return found;
  }

  private void skipSpaces() {
    for (;
        at < code.length()
            && code.charAt(at) != '\n'
            && (code.charAt(at) <= ' ' || Character.isSpaceChar(code.charAt(at)));
        at++) {
      line += code.charAt(at) == Statements.CONTINUED ? 1 : 0;
    }
  }

  private void require(boolean understood) {
    if (!understood) {
      throw new NotUnderstood(
          "it cannot be read at " + Names.quote(code.substring(at).lines().findFirst().orElse("")));
    }
  }
}
