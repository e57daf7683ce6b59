package org.flowtensor;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.GeneralCodingRules;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jdk.jshell.JShell;
import jdk.jshell.Snippet;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<Set<String>> ROWS =
      List.of(
          Set.of("", "internal"),
          Set.of("linalg"),
          Set.of("optimize", "tensor"),
          Set.of("graph", "network"),
          Set.of("chain", "decompose", "choice", "admm"),
          Set.of("assign", "dynamic"),
          Set.of("estimate", "pipeline", "policy", "rotation", "coordinate", "experiment"),
          Set.of("io", "plot"),
          Set.of("notebook", "cli"));
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("test-classes"))
          .importPackages("org.flowtensor");

  private static String area(JavaClass type) {
    return type.getPackageName().replaceFirst("org\\.flowtensor\\.?", "").replaceFirst("\\..*", "");
  }

  private static int row(JavaClass type) {
    return IntStream.range(0, ROWS.size())
        .filter(row -> ROWS.get(row).contains(area(type)))
        .findFirst()
        .orElseThrow();
  }

  private static Stream<JavaClass> api() {
    return CLASSES.stream()
        .filter(
            type ->
                type.isTopLevelClass()
                    && type.getModifiers().contains(JavaModifier.PUBLIC)
                    && !isInternal(type));
  }

  private static boolean isInternal(JavaClass type) {
    return type.getPackageName().matches("org\\.flowtensor(\\..+)?\\.(internal|cli)(\\..+)?");
  }

  /** What a user can call on a public type or one nested in it, wherever that is declared. */
  private static Stream<JavaCodeUnit> callable() {
    return CLASSES.stream()
        .filter(ArchitectureTest::isReachable)
        .<JavaCodeUnit>flatMap(
            type -> Stream.concat(type.getAllMethods().stream(), type.getConstructors().stream()))
        .filter(unit -> unit.getModifiers().contains(JavaModifier.PUBLIC))
        .filter(unit -> CLASSES.contain(unit.getOwner().getName()))
        .distinct();
  }

  private static boolean isReachable(JavaClass type) {
    return type.getModifiers().contains(JavaModifier.PUBLIC)
        && !isInternal(type)
        && type.getEnclosingClass().map(ArchitectureTest::isReachable).orElse(true);
  }

  @Test
  void aPackageUsesOnlyRowsAboveItsOwn() {
    assertThat(CLASSES).hasSizeGreaterThan(50);
    assertThat(
            CLASSES.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(
                    use -> {
                      JavaClass from = use.getOriginClass();
                      JavaClass to = use.getTargetClass().getBaseComponentType();
                      return to.getPackageName().startsWith("org.flowtensor")
                          && !area(from).equals(area(to))
                          && row(to) > 0
                          && row(to) >= row(from);
                    }))
        .isEmpty();
  }

  @Test
  void everyPackageSaysWhatItIsForAndIsCheckedForNulls() {
    assertThat(CLASSES.stream().map(JavaClass::getPackage).distinct())
        .allMatch(each -> each.isAnnotatedWith(NullMarked.class));
  }

  @Test
  void onlyTheCommandPrints() {
    ArchRuleDefinition.noClasses()
        .that()
        .resideOutsideOfPackage("..cli")
        .should(GeneralCodingRules.ACCESS_STANDARD_STREAMS)
        .check(CLASSES);
  }

  @Test
  void publicMethodsTakeNoBooleansAndShowNoInternalTypes() {
    assertThat(
            callable()
                .filter(
                    unit ->
                        (unit.isMethod()
                                && unit.getRawParameterTypes().stream()
                                    .anyMatch(type -> type.getName().equals("boolean")))
                            || unit.getAllInvolvedRawTypes().stream()
                                .anyMatch(ArchitectureTest::isInternal)))
        .isEmpty();
  }

  @Test
  void everyPublicNameResolvesAmongTheKernelsImports() throws IOException {
    try (JShell shell = JShell.builder().executionEngine("local").build();
        InputStream imports = getClass().getResourceAsStream("notebook/imports.jsh")) {
      new String(imports.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .forEach(
              line ->
                  assertThat(shell.eval(line).get(0).status())
                      .as(line)
                      .isEqualTo(Snippet.Status.VALID));
      String checks =
          Stream.concat(
                  api().map(JavaClass::getName),
                  Stream.of("java.nio.file.Path", "tech.tablesaw.api.Table"))
              .map(name -> name.replaceFirst(".*\\.", "") + ".class == " + name + ".class")
              .collect(Collectors.joining(" && "));
      var result = shell.eval(checks).get(0);
      assertThat(shell.diagnostics(result.snippet()).map(error -> error.getMessage(Locale.ROOT)))
          .isEmpty();
      assertThat(result.value()).isEqualTo("true");
    }
  }
}
