package io.lstrack.core.internal.input.matlab;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.input.matlab.Statements.Statement;
import io.lstrack.core.internal.input.text.TextFile;
import io.lstrack.core.internal.support.Names;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The variables that a MATLAB file leaves behind. A statement that is not understood makes unknown
 * whatever it could have changed, and the file is refused if any of that is asked for. Code in a
 * loop or under a condition is never understood.
 */
public final class Script {
  private static final Pattern EQUALS = Pattern.compile("(?<![=~!<>])=(?!=)");
  private static final Pattern ASSIGNMENT =
      Pattern.compile(
          "(?s)(?!(?:if|while|else|elseif|for)\\b)("
              + Expression.NAME
              + ")\\s*([({.].*?)?\\s*"
              + EQUALS
              + "(.*)");
  private static final Pattern SEVERAL = Pattern.compile("(?s)\\[([^=]*)]\\s*=\\s*(\\w*).*");
  private static final Pattern WORD = Pattern.compile(Expression.NAME);
  private static final Pattern BLOCK = Pattern.compile("if|for|while|switch|try");
  private static final Pattern BLOCK_END =
      Pattern.compile("end(if|for|while|switch|function|_try_catch)?");
  private static final Pattern HARMLESS =
      Pattern.compile(
          "else|elseif|case|otherwise|catch|break|continue|disp|fprintf|warning|error|format|clc|define_constants");

  /** These can change any variable. */
  private static final Pattern EVAL = Pattern.compile("\\b(eval|evalc|evalin|assignin)\\b");

  private final TextFile file;
  private final Map<String, Map<String, Integer>> indexFunctions;
  private final Map<String, Matrix> values = new LinkedHashMap<>();
  private final Map<String, NotUnderstood> unknown = new LinkedHashMap<>();
  private @Nullable String result;
  private int openBlocks;
  private boolean mayHaveReturned;

  /** A row of a table. */
  public interface Row {
    int width();

    /** The number in a column, counted from 0. */
    double get(int column);
  }

  /**
   * Runs a file.
   *
   * @param indexFunctions by name, functions without arguments, each with its results in order.
   *     Those are also defined from the start.
   */
  public Script(TextFile file, Map<String, Map<String, Integer>> indexFunctions) {
    this.file = file;
    this.indexFunctions = indexFunctions;
    Map.of("pi", Math.PI, "Inf", 1 / 0.0, "inf", 1 / 0.0, "NaN", Double.NaN, "nan", Double.NaN)
        .forEach((name, value) -> values.put(name, Matrix.row(value)));
    indexFunctions
        .values()
        .forEach(all -> all.forEach((name, it) -> values.put(name, Matrix.row(it))));
    List<Statement> statements = Statements.of(file);
    int next = 0;
    while (next < statements.size() && run(statements.get(next), next == 0)) {
      next++;
    }
  }

  /**
   * Shows the rows of a field of the file's result, or of a variable of that name. What the visitor
   * refuses gets the file and the line.
   *
   * @return whether there is one
   */
  public boolean forEachRow(String field, Consumer<Row> visitor) {
    String name =
        Stream.concat(
                Stream.of(result + "." + field, field),
                values.keySet().stream().filter(it -> result == null && it.endsWith("." + field)))
            .filter(it -> values.containsKey(it) || doubtOf(it) != null)
            .findFirst()
            .orElse(field);
    long line = 0;
    try {
      Matrix table = lookUp(name);
      for (int i = 0; table != null && i < table.height(); i++) {
        line = table.rows.get(i).line();
        visitor.accept(rowOf(table, i));
      }
      return table != null;
    } catch (NotUnderstood e) {
      throw refusal(e, field);
    } catch (BadInputException e) {
      throw line > 0
          ? file.problem(line, String.valueOf(e.getMessage()))
          : file.problem(String.valueOf(e.getMessage()));
    }
  }

  /** Returns false once the file's function has ended. */
  private boolean run(Statement statement, boolean isFirst) {
    String code = statement.code();
    Matcher first = WORD.matcher(code);
    String word = first.lookingAt() ? first.group() : "";
    if (word.equals("function")) {
      result =
          isFirst && code.matches("(?s)function\\s*\\[?\\s*\\w+\\s*]?\\s*=.*")
              ? code.substring(word.length()).replaceAll("(?s)=.*|\\W", "")
              : result;
      return isFirst;
    } else if (word.equals("return")) {
      mayHaveReturned = true;
      return openBlocks > 0;
    } else if (BLOCK_END.matcher(word).matches()) {
      return openBlocks-- > 0;
    }
    openBlocks += BLOCK.matcher(word).matches() ? 1 : 0;
    if (EVAL.matcher(code).find() || !(isHarmless(word, statement) || assign(statement))) {
      throw refusal(
          new NotUnderstood(statement.line(), Names.quote(code) + " is not understood"),
          "the case");
    }
    return true;
  }

  /** A keyword's line is, unless an assignment follows on it. A loop sets its own variable. */
  private boolean isHarmless(String word, Statement statement) {
    long assignments = EQUALS.matcher(statement.code()).results().count();
    if (word.equals("for") && assignments == 1) {
      forget(
          statement.code().substring(word.length()).replaceAll("(?s)=.*|\\W", ""),
          conditional(statement));
      return true;
    }
    return assignments == 0 && (BLOCK.matcher(word).matches() || HARMLESS.matcher(word).matches());
  }

  /** Returns false if the statement is no assignment. */
  private boolean assign(Statement statement) {
    Matcher match = SEVERAL.matcher(statement.code());
    if (match.matches()) {
      assignSeveral(
          WORD.matcher(match.group(1).replace("~", "unused"))
              .results()
              .map(MatchResult::group)
              .toList(),
          match.group(2),
          statement);
    } else if (match.usePattern(ASSIGNMENT).matches()) {
      String name = match.group(1);
      try {
        if (match.group(2) == null) {
          set(name, match.group(3), statement);
        } else {
          setPart(name, match.group(2), match.group(3), statement);
        }
      } catch (NotUnderstood e) {
        forget(name, e.at(statement.line()));
      }
    } else {
      return false;
    }
    return true;
  }

  private void assignSeveral(List<String> names, String function, Statement statement) {
    Iterator<Integer> results = indexFunctions.getOrDefault(function, Map.of()).values().iterator();
    for (String name : names) {
      if (results.hasNext()) {
        values.put(name, Matrix.row(results.next()));
      } else {
        forget(name, new NotUnderstood(statement.line(), Names.quote(function) + " is not known"));
      }
    }
  }

  private void set(String name, String code, Statement statement) {
    Matrix value =
        code.matches("\\s*struct\\s*(\\(\\s*\\))?")
            ? Matrix.of(List.of())
            : evaluate(code, statement);
    values.keySet().removeIf(it -> it.startsWith(name + "."));
    unknown.remove(name);
    values.put(name, value);
  }

  /** If it can tell the columns, a failure makes only those unknown. */
  private void setPart(String name, String indices, String code, Statement statement) {
    Matrix table = lookUp(name);
    List<String> both = Statements.arguments(indices);
    if (table == null || both.size() != 2) {
      throw new NotUnderstood("it does not set rows and columns of a matrix");
    }
    // Setting a column beyond the last adds it, and changes no other.
    boolean relative = both.get(1).matches("(?s)\\s*:\\s*|.*\\bend\\b.*");
    int[] columns =
        Expression.places(both.get(1), relative ? table.width() : Integer.MAX_VALUE, this::lookUp);
    if (code.matches("\\s*\\[\\s*]")) {
      evaluate(code, statement);
      NotUnderstood.unless(columns.length == table.width(), "it deletes columns");
      values.put(name, table.without(Expression.places(both.get(0), table.height(), this::lookUp)));
      return;
    }
    try {
      values.put(
          name,
          table.with(
              Expression.places(both.get(0), table.height(), this::lookUp),
              columns,
              evaluate(code, statement)));
    } catch (NotUnderstood e) {
      values.put(name, table.doubting(columns, e.at(statement.line())));
    }
  }

  private Matrix evaluate(String code, Statement statement) {
    if (openBlocks > 0 || mayHaveReturned) {
      throw conditional(statement);
    }
    return Expression.value(code, statement.line(), this::lookUp);
  }

  private static NotUnderstood conditional(Statement statement) {
    return new NotUnderstood(statement.line(), "it is in a loop or under a condition");
  }

  /** Makes a variable unknown, and with it all its fields. */
  private void forget(String name, NotUnderstood cause) {
    values.keySet().removeIf(it -> it.equals(name) || it.startsWith(name + "."));
    unknown.putIfAbsent(name, cause);
  }

  private @Nullable Matrix lookUp(String name) {
    NotUnderstood doubt = values.containsKey(name) ? null : doubtOf(name);
    if (doubt != null) {
      throw doubt;
    }
    return values.get(name);
  }

  private @Nullable NotUnderstood doubtOf(String name) {
    NotUnderstood own = unknown.get(name);
    return own != null || !name.contains(".")
        ? own
        : doubtOf(name.substring(0, name.lastIndexOf('.')));
  }

  private BadInputException refusal(NotUnderstood cause, String what) {
    return file.problem(
        cause.line,
        "cannot work out %s: %s. If MATPOWER can load the case, write it out with savecase"
            .formatted(what, cause.getMessage()));
  }

  private static Row rowOf(Matrix table, int row) {
    return new Row() {
      @Override
      public int width() {
        return table.width();
      }

      @Override
      public double get(int column) {
        return table.get(row, column);
      }
    };
  }
}
