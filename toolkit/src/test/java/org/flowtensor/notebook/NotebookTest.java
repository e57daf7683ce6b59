package org.flowtensor.notebook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.optimize.Progress;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

class NotebookTest {
  private final List<String> shown = new ArrayList<>();
  private final Notebook.Screen screen =
      new Notebook.Screen() {
        @Override
        public void display(String id, Notebook.Output output) {
          shown.add("new " + output.data().get("text/plain"));
        }

        @Override
        public void update(String id, Notebook.Output output) {
          shown.add("update " + output.data().get("text/plain"));
        }
      };

  @Test
  void usersTextStaysTextInCardsAndTables() {
    String evil = "<script>x</script>";
    Equilibrium ue =
        Assignment.of(
                Scenario.builder(evil)
                    .link(Link.of(evil, "b").freeFlowTime(1))
                    .trips(evil, "b", 1)
                    .trips("b", evil, 1)
                    .build())
            .solve();
    for (Object value :
        List.of(ue, ue.scenario(), ue.links(), ue.chain(), ue.chain().tableB(), ue.minus(ue))) {
      assertThat(Notebook.render(value).data().get("text/html"))
          .contains("&lt;script&gt;")
          .doesNotContain("<script", "<style", "<svg");
    }
  }

  @Test
  void aLongTableShowsItsEndsAndItsLength() {
    String html =
        Notebook.render(Table.create(IntColumn.indexColumn("n", 5000, 1))).data().get("text/html");
    assertThat(html).contains(">5<", ">4996<", "5,000 rows").doesNotContain(">6<");
  }

  @Test
  void aBarAppearsOnlyForASlowTaskAndThenClears() {
    var bar = new ProgressBar(screen);
    Stream.of(
            new double[] {0.5, 0.1},
            new double[] {1, 0.2},
            new double[] {0.2, 1},
            new double[] {0.3, 1.01},
            new double[] {0.6, 2},
            new double[] {1, 3})
        .forEach(at -> bar.report(new Progress("Task", "step", at[0], at[1])));
    assertThat(shown)
        .containsExactly("new Task: step (1.0 s)", "update Task: step (2.0 s)", "update ");
  }

  @Test
  void aFalseClaimThrows() {
    Claims.equal("close", 1000, 1000.5, 1e-3);
    assertThatThrownBy(() -> Claims.equal("far", 1, 1.1, 1e-3))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("far", "1.1");
    assertThatThrownBy(() -> Claims.equal("short", new double[2], new double[1], 1))
        .isInstanceOf(AssertionError.class);
    assertThatThrownBy(() -> Claims.atMost("nan", 1, Double.NaN))
        .isInstanceOf(AssertionError.class);
    assertThatThrownBy(() -> Claims.atLeast("low", 1, 0)).isInstanceOf(AssertionError.class);
  }

  private static String plain(Object value) {
    return Notebook.render(value).data().get("text/plain");
  }

  @Test
  void aWideTableShowsItsEndsAndItsSize() {
    Table wide =
        Tensor.builder()
            .axis("sensor", 30)
            .axis("time", 2000)
            .build(at -> at[0] + at[1])
            .table("time");
    assertThat(Notebook.render(wide).data().values())
        .allSatisfy(
            form ->
                assertThat(form)
                    .hasSizeLessThan(20_000)
                    .contains("time 0", "time 1999", "30 rows × 2,001 columns"));
  }

  @Test
  void numbersArraysAndColumnsShowAsPeopleWriteThem() {
    assertThat(plain(1.8378199243344773E7)).isEqualTo("18,378,199");
    assertThat(plain(new int[] {1, 2000})).isEqualTo("[1, 2000]");
    assertThat(plain(new double[][] {{0.1 + 0.2, 2}, {3, 4}})).isEqualTo("[[0.3, 2],\n [3, 4]]");
    assertThat(plain(List.of(1 / 3.0))).isEqualTo("[0.333333]");
    assertThat(plain(new long[1000])).endsWith("… 1,000 in all]");
    assertThat(Notebook.render(DoubleColumn.create("flow", 7.5, 8)).data().get("text/html"))
        .contains("flow", ">7.5<");
  }

  @Test
  void anEditedScenarioSaysWhatChangedAndItsLinksHaveNames() {
    Scenario city = SyntheticCity.ofSize(8).generate();
    assertThat(plain(city)).doesNotContain("changed");
    assertThat(plain(city.withCapacity(Links.named("Bridge 1"), 5400).scaleDemand(1.2)))
        .contains("capacity 5,400 on 2 links; demand × 1.2");
    assertThat(Assignment.of(city).solve().links().stringColumn("name").asList())
        .contains("Bridge 1");
  }
}
