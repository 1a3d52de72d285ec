package io.lstrack.core.importers;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.text.TextFile;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Picks the matrices that a MATLAB file spells out under given names, such as {@code mpc.bus = [1
 * 2; 3 4]}. It runs no code, so it refuses a file whose code would change them.
 */
final class MatlabMatrices {
  private static final Pattern ASSIGNMENT =
      Pattern.compile("(?:^|[;,])\\h*(?:\\w+\\.)?(\\w+)\\h*(\\([^=]*\\))?\\h*=(?!=)\\h*");

  private static final Pattern SEPARATORS = Pattern.compile("[\\h,]+");

  private final Map<String, Consumer<List<String>>> readers;
  private final Predicate<Change> harmless;
  private final Set<String> found = new HashSet<>();
  private String unfinished = "";
  private int commentDepth;
  private @Nullable Consumer<List<String>> open;
  private int width;

  /**
   * Code that sets a part of a matrix.
   *
   * @param part the indices, with their brackets
   * @param value the rest of the line
   */
  record Change(String matrix, String part, String value) {}

  private MatlabMatrices(Map<String, Consumer<List<String>>> readers, Predicate<Change> harmless) {
    this.readers = readers;
    this.harmless = harmless;
  }

  /**
   * Hands each row to the reader for its matrix. A single number is one row.
   *
   * @param optional the matrices that the file need not have
   * @param harmless tells the changes that make no difference to the readers
   */
  static void read(
      TextFile file,
      Map<String, Consumer<List<String>>> readers,
      Set<String> optional,
      Predicate<Change> harmless) {
    MatlabMatrices matrices = new MatlabMatrices(readers, harmless);
    file.forEachLine((text, line) -> matrices.accept(text));
    if (matrices.open != null) {
      throw file.problem("the file ends inside a matrix");
    }
    for (String name : readers.keySet().stream().sorted().toList()) {
      if (!matrices.found.contains(name) && !optional.contains(name)) {
        String use = name.equals("gen") ? ", which --zero-injections needs" : "";
        throw file.problem("mpc." + name + " is missing" + use);
      }
    }
  }

  private void accept(String text) {
    commentDepth += text.equals("%{") ? 1 : 0;
    if (commentDepth > 0) {
      commentDepth -= text.equals("%}") ? 1 : 0;
      return;
    }
    String code = unfinished + text.split("[%#]", 2)[0];
    int continuation = code.indexOf("...");
    unfinished = continuation < 0 ? "" : code.substring(0, continuation) + " ";
    String rest = continuation < 0 ? code : "";
    while (!rest.isEmpty()) {
      rest = open != null ? rows(open, rest) : assignment(rest);
    }
  }

  /** Takes the code up to the next assignment's value, and returns what is left. */
  private String assignment(String code) {
    Matcher match = ASSIGNMENT.matcher(code);
    if (!match.find()) {
      return "";
    }
    String name = match.group(1);
    String part = match.group(2);
    String value = code.substring(match.end());
    Consumer<List<String>> reader = readers.get(name);
    if (reader == null || (part != null && harmless.test(new Change(name, part, value)))) {
      return value;
    }
    if (part != null || !found.add(name)) {
      throw computed(name);
    }
    if (value.startsWith("[")) {
      open = reader;
      width = 0;
      return value.substring(1);
    }
    if (!value.matches("[-+.\\d].*")) {
      throw computed(name);
    }
    reader.accept(List.of(value.split(";", 2)[0].strip()));
    return value;
  }

  private String rows(Consumer<List<String>> reader, String code) {
    String[] insideAndAfter = code.split("]", 2);
    for (String row : insideAndAfter[0].split(";", -1)) {
      List<String> cells = SEPARATORS.splitAsStream(row).filter(c -> !c.isEmpty()).toList();
      if (cells.isEmpty()) {
        continue;
      }
      if (width > 0 && cells.size() != width) {
        throw new BadInputException(
            "the row has %d values, but the first has %d".formatted(cells.size(), width));
      }
      width = cells.size();
      reader.accept(cells);
    }
    if (insideAndAfter.length == 1) {
      return "";
    }
    open = null;
    if (!insideAndAfter[1].matches("\\h*([;,].*)?")) {
      throw computed("a matrix");
    }
    return insideAndAfter[1];
  }

  private static BadInputException computed(String name) {
    return new BadInputException(
        "code computes or changes %s here; load the case in MATPOWER and write it out with savecase"
            .formatted(name));
  }
}
