package io.lstrack.core.internal.input.config;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.input.SettingException;
import io.lstrack.core.internal.input.text.Numbers;
import io.lstrack.core.internal.input.text.Spelling;
import io.lstrack.core.internal.input.text.TextFile;
import io.lstrack.core.internal.support.Names;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/**
 * A value in a YAML file, with its place. A scalar is text until its key asks for something else,
 * so an agent may be called {@code 007} or {@code no}.
 *
 * @param key with a dot between levels; empty for the whole file
 */
record Setting(TextFile file, String key, long line, Node node) {

  /** The keys of a mapping, all of them known. */
  record Section(Setting whole, Map<String, Setting> entries) {
    Optional<Setting> optional(String key) {
      return Optional.ofNullable(entries.get(key));
    }

    Setting required(String key) {
      return optional(key).orElseThrow(() -> whole.problem("the key '" + key + "' is missing"));
    }
  }

  boolean isText() {
    return node instanceof ScalarNode;
  }

  /** Whether nothing follows the key, not even a pair of quotes. */
  boolean isBlank() {
    return node instanceof ScalarNode scalar && scalar.isPlain() && scalar.getValue().isEmpty();
  }

  /** The scalar exactly as it stands. */
  String verbatim() {
    if (!(node instanceof ScalarNode scalar)) {
      throw problem("expected a single value");
    }
    if (!scalar.getTag().getValue().startsWith(Tag.PREFIX)) {
      throw problem("put quotes round a value that starts with !");
    }
    if (isBlank()) {
      throw problem("the value is missing");
    }
    return scalar.getValue();
  }

  String text() {
    return Spelling.clean(verbatim());
  }

  /** Parses the scalar, and names the place if that fails. */
  <T> T as(Function<String, T> parser) {
    String text = text();
    try {
      return parser.apply(text);
    } catch (SettingException e) {
      throw e;
    } catch (BadInputException e) {
      throw problem(String.valueOf(e.getMessage()));
    }
  }

  double number() {
    return as(Numbers::alone);
  }

  int integer() {
    return as(Setting::integer);
  }

  static int integer(String text) {
    double value = Numbers.alone(text);
    if (value != (int) value) {
      throw new BadInputException(
          Names.quote(text)
              + (value == Math.rint(value) ? " is too large" : " is not a whole number"));
    }
    return (int) value;
  }

  <E extends Enum<E>> E choice(Class<E> type) {
    return as(text -> Spelling.choice(text, type));
  }

  boolean flag() {
    return switch (Spelling.fold(text())) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw problem(Names.quote(text()) + " is not true or false");
    };
  }

  List<Setting> items() {
    if (!(node instanceof SequenceNode sequence)) {
      throw problem("expected a list, such as [a, b]");
    }
    return sequence.getValue().stream()
        .map(item -> new Setting(file, key, lineOf(item), item))
        .toList();
  }

  /** A list of names, each checked as one of its kind. */
  List<String> names(String kind) {
    List<String> names = new ArrayList<>();
    for (Setting item : items()) {
      names.add(
          item.as(
              name -> {
                Names.check(kind, name);
                return name;
              }));
    }
    return names;
  }

  /** A mapping whose keys are the user's own. */
  Map<String, Setting> entries() {
    return entries(UnaryOperator.identity());
  }

  /** A mapping with no keys but these, in any letter case. */
  Section section(List<String> known) {
    Map<String, Setting> entries = entries(Spelling::fold);
    entries.forEach(
        (name, entry) -> {
          if (!known.contains(name)) {
            // In a line copied from a properties file, a secret may follow the equals sign.
            String shown = name.split("=", 2)[0];
            String advice = Spelling.suggestion(shown, known);
            throw problem(
                entry.line,
                "unknown key "
                    + Names.quote(shown)
                    + (advice.isEmpty() ? "; the keys are " + String.join(", ", known) : advice));
          }
        });
    return new Section(this, entries);
  }

  /**
   * Adds to a setting's error the line of its key, or of the nearest enclosing key that the file
   * has.
   */
  BadInputException locate(SettingException complaint) {
    Setting nearest = this;
    for (String part : complaint.key().split("\\.", -1)) {
      nearest = nearest.child(part, Spelling::fold);
    }
    nearest = nearest.child(complaint.item(), UnaryOperator.identity());
    return file.problem(nearest.line, String.valueOf(complaint.getMessage()));
  }

  BadInputException problem(String cause) {
    return problem(line, cause);
  }

  BadInputException problem(long at, String cause) {
    return file.problem(at, key.isEmpty() ? cause : key + ": " + cause);
  }

  private Setting child(String name, UnaryOperator<String> spelling) {
    if (node instanceof MappingNode) {
      return entries(spelling).getOrDefault(name, this);
    }
    return node instanceof SequenceNode && name.matches("\\d+")
        ? items().get(Integer.parseInt(name))
        : this;
  }

  private Map<String, Setting> entries(UnaryOperator<String> spelling) {
    if (!(node instanceof MappingNode mapping)) {
      throw problem("expected keys with values, each written as 'key: value'");
    }
    Map<String, Setting> entries = new LinkedHashMap<>();
    for (NodeTuple entry : mapping.getValue()) {
      long at = lineOf(entry.getKeyNode());
      String name = spelling.apply(new Setting(file, key, at, entry.getKeyNode()).text());
      String path = key.isEmpty() ? name : key + "." + name;
      // A key that is not a plain word may be a mistyped line with a secret in it.
      boolean showable = name.matches("[\\w.-]{1,100}");
      Setting earlier =
          entries.put(name, new Setting(file, showable ? path : key, at, entry.getValueNode()));
      if (earlier != null) {
        throw problem(
            at,
            "the key %sappears twice, first on line %d"
                .formatted(showable ? Names.quote(name) + " " : "", earlier.line));
      }
    }
    return entries;
  }

  static long lineOf(Node node) {
    return node.getStartMark().map(mark -> mark.getLine() + 1).orElse(1);
  }
}
