package org.flowtensor.cli;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class ScriptTest {
  @Test
  void anImportInTheMiddleOfACellChangesNoValue() {
    try (var script = new Script()) {
      script.run(
          "cell",
          """
          var city = SyntheticCity.ofSize(8).generate();
          List<String> typed = new ArrayList<>();
          // For matrices.
          import org.apache.commons.math3
              .linear.*;
          """);
      assertThatThrownBy(
              () ->
                  script.run(
                      "cell",
                      "if (city != null && typed != null) throw new InputException(\"kept\");"))
          .hasMessageEndingWith("kept");
    }
  }

  @Test
  void aVariableThatJShellClearsCannotBeRead() {
    try (var script = new Script()) {
      script.run(
          "cell",
          "int knob = 1; var twice = 2.0 * knob; double half() { return twice / 2; } int knob ="
              + " 2;");
      for (String use : List.of("double y = 1 + twice;", "half();")) {
        assertThatThrownBy(() -> script.run("cell", use))
            .hasMessageContainingAll("'twice' has no value", "'knob'");
      }
      script.run("cell", "var twice = 2.0 * knob; half();");
    }
  }
}
