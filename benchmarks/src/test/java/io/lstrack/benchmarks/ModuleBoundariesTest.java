package io.lstrack.benchmarks;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** It stands in this module because only this one sees all the others. */
class ModuleBoundariesTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.lstrack");

  @ParameterizedTest
  @CsvSource({
    "core, org.ejml org.apache.commons.csv org.snakeyaml",
    "schemas, org.apache.avro org.apache.kafka.common com.fasterxml.jackson",
    "streams, io.lstrack.core io.lstrack.schemas org.apache.kafka io.micrometer",
    "producers, io.lstrack.core io.lstrack.schemas org.apache.kafka.clients org.apache.kafka.common"
  })
  void aLibraryUsesOnlyWhatItMay(String module, String allowed) {
    String everywhere = "java javax org.jspecify org.slf4j io.lstrack." + module;
    String[] packages =
        Stream.of((everywhere + " " + allowed).split(" "))
            .map(name -> name + "..")
            .toArray(String[]::new);

    classes()
        .that()
        .resideInAPackage("io.lstrack." + module + "..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(packages)
        .check(CLASSES);
  }

  @Test
  void nothingUsesTheBenchmarks() {
    classes()
        .that()
        .resideInAPackage("io.lstrack.benchmarks..")
        .should()
        .onlyHaveDependentClassesThat()
        .resideInAPackage("io.lstrack.benchmarks..")
        .check(CLASSES);
  }

  @Test
  void noPublicSignatureShowsAnInternalType() {
    List<JavaCodeUnit> published =
        CLASSES.stream()
            .filter(
                type ->
                    type.getPackageName()
                        .matches("io\\.lstrack\\.(core|schemas|streams|producers)"))
            .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
            .flatMap(type -> type.getCodeUnits().stream())
            .filter(method -> method.getModifiers().contains(JavaModifier.PUBLIC))
            .toList();

    assertThat(published)
        .isNotEmpty()
        .allSatisfy(
            method ->
                assertThat(method.getAllInvolvedRawTypes())
                    .as(method.getFullName())
                    .noneMatch(
                        type -> type.getPackageName().matches("io\\.lstrack\\..*internal.*")));
  }
}
