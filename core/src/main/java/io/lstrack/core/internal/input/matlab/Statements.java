package io.lstrack.core.internal.input.matlab;

import io.lstrack.core.internal.input.text.TextFile;
import java.util.ArrayList;
import java.util.List;

/** Cuts MATLAB into statements, without their comments. */
final class Statements {
  /** Stands in a statement for a line that was continued with three dots. */
  static final char CONTINUED = '\r';

  /** Within brackets its lines are parted by line feeds. Each string is left empty. */
  record Statement(long line, String code) {}

  private final List<Statement> all = new ArrayList<>();
  private final StringBuilder code = new StringBuilder();
  private long firstLine;
  private int depth;
  private int commentDepth;

  private Statements() {}

  static List<Statement> of(TextFile file) {
    Statements statements = new Statements();
    file.forEachLine(statements::accept);
    if (statements.depth > 0) {
      throw file.problem(
          "the file ends inside a matrix that starts on line " + statements.firstLine);
    }
    statements.end();
    return statements.all;
  }

  /** The arguments in a pair of round brackets; none if the code is anything else. */
  static List<String> arguments(String code) {
    List<String> arguments = new ArrayList<>();
    for (int at = 0, start = 1, depth = 0; code.startsWith("(") && at < code.length(); at++) {
      depth += nesting(code.charAt(at));
      if (depth == 0 || (depth == 1 && code.charAt(at) == ',')) {
        arguments.add(code.substring(start, at));
        start = at + 1;
      }
      if (depth == 0) {
        return at == code.length() - 1 ? arguments : List.of();
      }
    }
    return List.of();
  }

  private static int nesting(char c) {
    return "([{".indexOf(c) >= 0 ? 1 : ")]}".indexOf(c) >= 0 ? -1 : 0;
  }

  private void accept(String text, long line) {
    commentDepth += text.equals("%{") ? 1 : 0;
    String live = commentDepth > 0 ? "" : text;
    commentDepth -= commentDepth > 0 && text.equals("%}") ? 1 : 0;
    for (int at = 0; at < live.length() && "%#".indexOf(live.charAt(at)) < 0; at++) {
      if (live.startsWith("...", at)) {
        code.append(CONTINUED);
        return;
      }
      at = take(live, at, line);
    }
    if (depth > 0) {
      code.append('\n');
    } else {
      end();
    }
  }

  /** Takes a character or a string, and returns the place of its end. */
  private int take(String text, int at, long line) {
    char c = text.charAt(at);
    firstLine = code.isEmpty() ? line : firstLine;
    // Right after a value, an apostrophe transposes it.
    if (c == '"'
        || (c == '\'' && !text.substring(Math.max(0, at - 1), at).matches("[\\w.)\\]}]"))) {
      code.append("''");
      int end = text.indexOf(c, at + 1);
      return end < 0 ? text.length() : end;
    }
    depth = Math.max(0, depth + nesting(c));
    if (depth == 0 && (c == ';' || c == ',')) {
      end();
    } else {
      code.append(c);
    }
    return at;
  }

  private void end() {
    if (!code.toString().isBlank()) {
      all.add(new Statement(firstLine, code.toString().strip()));
    }
    code.setLength(0);
  }
}
