package io.lstrack.core.internal.protocol.agent;

import io.lstrack.core.internal.protocol.exchange.Note;
import java.util.ArrayList;
import java.util.List;

/**
 * What an agent's neighbours have sent in one exchange, in the order of their numbers.
 *
 * @param notes of those that sent one
 */
record Exchange(List<Note> notes, List<double[]> values) {
  <T extends Note> List<T> notes(Class<T> kind) {
    List<T> some = new ArrayList<>(notes.size());
    for (Note note : notes) {
      if (kind.isInstance(note)) {
        some.add(kind.cast(note));
      }
    }
    return some;
  }
}
