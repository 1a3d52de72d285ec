package io.lstrack.core.internal.protocol.storage;

import org.jspecify.annotations.Nullable;

/** A host's own partition of the exchange topic, as the means of recovery. */
public interface Journal {

  /** Takes records in order. */
  interface Reader {
    void accept(long offset, byte @Nullable [] record);
  }

  /** Shows the records from offset {@code from}, inclusive, to {@code to}, exclusive. */
  void read(long from, long to, Reader reader);

  /**
   * An offset that has been committed, perhaps some time ago. All output and all writes to the
   * store for the records before it are safe.
   */
  long committed();

  /** Asks for the records before an offset to be deleted, in good time. */
  void trim(long offset);

  /** An offset before which the records are known to be deleted. */
  long trimmed();
}
