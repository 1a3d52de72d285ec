package io.lstrack.benchmarks.kafka;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that makes a case's most trusted sensors stiffer, or exact. */
final class SigmaFlag {
  @Option(
      names = "--sigma",
      description = "Replaces the smallest sigma of each case's model, by 1e-9 or 0 for example.")
  @Nullable Double sigma;

  void apply(ReferenceCase reference) throws IOException {
    if (sigma != null) {
      reference.replaceSmallestSigma(sigma);
    }
  }

  /** Says below a table what the option means for its figures. */
  void printNote() {
    if (sigma != null) {
      System.out.printf(
          "%nThe smallest sigma is %s. expected.csv is for the case's own sigmas, so the distance"
              + " from it is more than rounding.%n",
          sigma);
    }
  }
}
