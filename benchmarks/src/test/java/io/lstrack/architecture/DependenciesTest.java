package io.lstrack.architecture;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import io.lstrack.core.BadInputException;
import io.lstrack.core.Model;
import io.lstrack.core.Simulation;
import io.lstrack.core.Tracker;
import io.lstrack.schemas.RegistryUnavailableException;
import org.junit.jupiter.api.Test;

/** Checkstyle enforces {@code config/import-control.xml}, which cannot see a cycle. */
class DependenciesTest {

  /**
   * The core's internals work on its public values, so the public package lies beneath them. Left
   * out of account are the three entry points that hand their work down, and the two exception
   * classes that anybody may throw.
   */
  @Test
  void noPackagesFormACycle() {
    slices()
        .matching("io.lstrack.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(
            belongToAnyOf(Tracker.class, Model.class),
            resideInAPackage("io.lstrack.core.internal.input.config"))
        .ignoreDependency(
            belongToAnyOf(Simulation.class),
            resideInAPackage("io.lstrack.core.internal.protocol.[host|plan]"))
        .ignoreDependency(
            alwaysTrue(),
            belongToAnyOf(BadInputException.class, RegistryUnavailableException.class))
        .check(PublicSurface.CLASSES);
  }
}
