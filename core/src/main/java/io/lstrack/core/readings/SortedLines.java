package io.lstrack.core.readings;

import io.lstrack.core.internal.input.text.TempFile;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lines by step, and within a step in the order of adding. Lines beyond a budget of heap go to disk
 * in sorted runs, which are merged on reading. A file that is in order makes one run.
 */
final class SortedLines implements AutoCloseable {
  private static final Comparator<Line> BY_STEP = Comparator.comparingLong(Line::step);

  private final long budgetBytes;
  private final List<Line> held = new ArrayList<>();
  private final List<Run> runs = new ArrayList<>();
  private long heldBytes;
  private @Nullable TempFile disk;

  private record Run(long startByte, long lines, long lastStep) {}

  /** The next line of the run with this number, and those after it. */
  private record Head(Line line, int run, Iterator<Line> rest) {}

  /** A pass over the lines. */
  static final class Cursor {
    private final Queue<Head> heads =
        new PriorityQueue<>(Comparator.comparing(Head::line, BY_STEP).thenComparingInt(Head::run));

    private Cursor(List<Iterator<Line>> runs) {
      for (int run = 0; run < runs.size(); run++) {
        advance(run, runs.get(run));
      }
    }

    boolean hasNext() {
      return !heads.isEmpty();
    }

    long nextStep() {
      return heads.element().line().step();
    }

    Line next() {
      Head head = heads.remove();
      advance(head.run(), head.rest());
      return head.line();
    }

    private void advance(int run, Iterator<Line> rest) {
      if (rest.hasNext()) {
        heads.add(new Head(rest.next(), run, rest));
      }
    }
  }

  SortedLines(long budgetBytes) {
    this.budgetBytes = budgetBytes;
  }

  void add(Line line) {
    held.add(line);
    heldBytes += line.heapBytes();
    if (heldBytes > budgetBytes) {
      try {
        spill();
      } catch (IOException e) {
        throw TempFile.failure(e);
      }
    }
  }

  boolean isEmpty() {
    return held.isEmpty() && runs.isEmpty();
  }

  /** Ends the adding. */
  void finish() {
    held.sort(BY_STEP);
  }

  Cursor cursor() {
    List<Iterator<Line>> sources = new ArrayList<>();
    if (disk != null) {
      for (Run run : runs) {
        DataInputStream in =
            new DataInputStream(new BufferedInputStream(disk.from(run.startByte())));
        sources.add(Stream.generate(() -> read(in)).limit(run.lines()).iterator());
      }
    }
    sources.add(held.iterator());
    return new Cursor(sources);
  }

  @Override
  public void close() {
    if (disk != null) {
      disk.close();
    }
  }

  private void spill() throws IOException {
    if (disk == null) {
      disk = new TempFile();
    }
    held.sort(BY_STEP);
    boolean continues =
        !runs.isEmpty() && runs.get(runs.size() - 1).lastStep() <= held.get(0).step();
    Run run = continues ? runs.remove(runs.size() - 1) : new Run(disk.size(), 0, 0);
    DataOutputStream out = new DataOutputStream(new BufferedOutputStream(disk.end(), 1 << 16));
    for (Line line : held) {
      line.write(out);
    }
    out.flush();
    runs.add(new Run(run.startByte(), run.lines() + held.size(), held.get(held.size() - 1).step()));
    held.clear();
    heldBytes = 0;
  }

  private static Line read(DataInputStream in) {
    try {
      return Line.read(in);
    } catch (IOException e) {
      throw TempFile.failure(e);
    }
  }
}
