package org.flowtensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.flowtensor.assign.Assignment;
import org.flowtensor.choice.ChoiceModel;
import org.flowtensor.choice.Choices;
import org.flowtensor.decompose.Cp;
import org.flowtensor.dynamic.DynamicAssignment;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Parameter;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ScenarioBuilder;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.rotation.Rotation;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * Work that is far too large for a heap of 256 MB gets an answer, or a refusal that names a size or
 * a limit.
 */
public class SizesTest {
  /** Runs in a JVM of its own, and prints a line for each piece of work. */
  public static void main(String[] arguments) {
    Choices two = Choices.wide(Table.create("t", DoubleColumn.create("a", 1.0, 2)));
    List<Supplier<Object>> work =
        List.of(
            () ->
                ChoiceModel.of()
                    .alternative("x", "a" + "+0*a".repeat(5000))
                    .alternative("y", "0")
                    .predict(two)
                    .share("x"),
            () -> {
              ChoiceModel model = ChoiceModel.of().define("d0", "a");
              for (int i = 1; i <= 20; i++) {
                model = model.define("d" + i, "(d" + (i - 1) + "+d" + (i - 1) + ")/2");
              }
              return model.alternative("x", "d20").alternative("y", "0").predict(two).share("x");
            },
            () -> SyntheticCity.ofSize(5000).generate(),
            () -> Rotation.days(1_000_000_000).alternate().participation(0.5).build(),
            () ->
                DynamicAssignment.of(Datasets.scenario("paper-example"))
                    .step(1e-6)
                    .load()
                    .totalTime(),
            () -> {
              ScenarioBuilder star = Scenario.builder("star");
              for (int z = 1; z <= 3000; z++) {
                star =
                    star.link(Link.of(z, 0).freeFlowTime(1).capacity(99))
                        .link(Link.of(0, z).freeFlowTime(1).capacity(99))
                        .trips(z, z % 3000 + 1, 1);
              }
              return Assignment.of(star.build()).solve().skims();
            },
            () -> Minimizer.of(Parameter.of("x", 1).square()).starts(1_000_000_000).solve(),
            () ->
                Minimizer.of(Parameter.of("x", new double[3_000_000]).minus(1).pow(4).sum())
                    .solve(),
            () ->
                Cp.of(Tensor.builder().axis("a", 9).axis("b", 9).axis("c", 9).build(i -> 1))
                    .rank(100_000_000)
                    .fit());
    for (Supplier<Object> each : work) {
      try {
        System.out.println(String.format(Locale.ROOT, "%.6f", (Double) each.get()));
      } catch (InputException e) {
        System.out.println("refused: " + e.getMessage());
      }
    }
  }

  @Test
  void eachIsAnsweredOrRefused() throws IOException {
    Process child = ChildJvm.of(ChildJvm.CLASS_PATH, "-Xmx256m", SizesTest.class.getName()).start();
    List<String> lines =
        new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8).lines().toList();
    assertThat(lines).hasSize(9).startsWith("0.805928", "0.805928");
    assertThat(lines.subList(2, 9))
        .allMatch(line -> line.matches("refused: .*(needs [\\d.,]+ .B|rank above).*"));
  }

  @Test
  void aScenarioWhoseLinksWereLostIsRefused() {
    assertThatThrownBy(() -> Scenario.builder("Line").build()).hasMessageContaining("b = b.link(");
  }
}
