package io.lstrack.benchmarks;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** The hardware and the JVM that a figure was measured on. */
final class Machine {
  private Machine() {}

  /** One line, to be quoted beside the figures. */
  static String describe() {
    var system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    return "%s, %s cores, %s GiB; %s %s; %s %s"
        .formatted(
            processor().orElse("unknown processor"),
            system.getAvailableProcessors(),
            Math.round(Math.scalb((double) system.getTotalMemorySize(), -30)),
            system.getName(),
            system.getArch(),
            System.getProperty("java.vm.name"),
            System.getProperty("java.version"));
  }

  /** The JVM does not know the processor's name, and only Linux has a file for it. */
  private static Optional<String> processor() {
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      return lines
          .filter(line -> line.startsWith("model name"))
          .map(line -> line.substring(line.indexOf(':') + 1).strip())
          .findFirst();
    } catch (IOException notLinux) {
      return Optional.empty();
    }
  }
}
