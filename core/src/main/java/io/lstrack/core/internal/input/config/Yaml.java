package io.lstrack.core.internal.input.config;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.input.text.TextFile;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.scanner.StreamReader;
import org.snakeyaml.engine.v2.schema.FailsafeSchema;

/** Parses YAML. The parser's own errors quote the file, which may hold secrets, so none escapes. */
final class Yaml {
  private static final int MAX_CHARS = 16_000_000;

  private static final Pattern KAFKA_KEY = Pattern.compile("(?i)kafka\\W*:");
  private static final Pattern BEFORE_VALUE = Pattern.compile("^[\\h-]*([\\w.-]+:\\h*)?");

  private Yaml() {}

  static Setting read(TextFile file) {
    String text = file.start(MAX_CHARS);
    if (text.length() == MAX_CHARS) {
      throw file.problem("the file reaches the limit of " + MAX_CHARS + " characters");
    }
    List<String> lines = text.replace("\u001a", "").lines().map(Yaml::withPlainSpaces).toList();
    for (int i = 0; i < lines.size(); i++) {
      file.checkDecoded(lines.get(i), i + 1L);
      if (!StreamReader.isPrintable(lines.get(i))) {
        throw file.problem(i + 1L, "the line holds a control character");
      }
    }
    LoadSettings settings =
        LoadSettings.builder().setSchema(new FailsafeSchema()).setCodePointLimit(MAX_CHARS).build();
    try {
      Optional<Node> root = new Compose(settings).composeString(String.join("\n", lines) + "\n");
      Node node = root.orElseThrow(() -> file.problem("the file is empty"));
      return new Setting(file, "", Setting.lineOf(node), node);
    } catch (MarkedYamlEngineException e) {
      throw malformed(file, lines, e);
    } catch (YamlEngineException | StackOverflowError e) {
      throw file.problem("not valid YAML: it is nested too deeply or has too many aliases");
    }
  }

  /** Text copied from a web page may have no-break spaces where YAML needs plain ones. */
  private static String withPlainSpaces(String line) {
    return BEFORE_VALUE.matcher(line).replaceFirst(start -> start.group().replace('\u00a0', ' '));
  }

  private static BadInputException malformed(
      TextFile file, List<String> lines, MarkedYamlEngineException e) {
    int line = Math.min(e.getProblemMark().map(Mark::getLine).orElse(0) + 1, lines.size());
    String cause = e.getProblem();
    if (lines.get(line - 1).matches(" *\t.*")) {
      cause = "indent with spaces, not tabs";
    } else if (lines.stream().limit(line).anyMatch(text -> KAFKA_KEY.matcher(text).find())) {
      cause = "check the indentation, and put quotes round a value with special characters";
    }
    int start = e.getContextMark().map(mark -> mark.getLine() + 1).orElse(line);
    boolean unclosed = start < line && !String.valueOf(e.getContext()).contains("block");
    return file.problem(
        line,
        "not valid YAML: " + cause + (unclosed ? " (in what starts on line " + start + ")" : ""));
  }
}
