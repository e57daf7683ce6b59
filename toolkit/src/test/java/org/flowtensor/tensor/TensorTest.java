package org.flowtensor.tensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.flowtensor.Tensors.SEQ;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.InputException;
import org.flowtensor.Tensors;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.internal.Shape;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.buffer.DataType;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

class TensorTest {
  @Test
  void operationsGoByName() {
    assertThat(SEQ.get(1, 2, 3)).isEqualTo(24);
    assertThat(SEQ.select("b", 1).values()).containsExactly(5, 6, 7, 8, 17, 18, 19, 20);
    assertThat(SEQ.select("c", List.of(3, 0)).select("a", 0).values())
        .containsExactly(4, 1, 8, 5, 12, 9);
    assertThat(SEQ.sum("a", "c").values()).containsExactly(68, 100, 132);
    assertThat(SEQ.mean("b", "c").values()).containsExactly(6.5, 18.5);
    assertThat(SEQ.reorder("c", "a", "b").get(3, 0, 1)).isEqualTo(8);
    assertThat(SEQ.split("c", Axis.of("day", "Sat", "Sun"), Axis.of("half", 2)).at(1, 0, "Sun", 0))
        .isEqualTo(15);
    assertThat(SEQ.merge("ca", "c", "a").at("3/1", 0)).isEqualTo(16);
    assertThat(SEQ.slice("c", 1, 3).axis("c").labels()).containsExactly("1", "2");
    assertThat(SEQ.minus(SEQ.mean("a")).select("a", 1).values()).containsOnly(6);
    assertThat(SEQ.sum("a", "b", "c").get()).isEqualTo(300);
  }

  @Property(tries = 150, seed = "2")
  void sparseAndDenseAgree(@ForAll long seed) {
    Tensor dense = Tensors.random(seed).hide(value -> value == 7);
    Axis first = dense.axes().get(0);
    Axis second = dense.axes().get(1);
    List<String> reversed = new ArrayList<>(new Shape(dense.axes()).names());
    Collections.reverse(reversed);
    Tensor other = Tensor.builder(Axis.of("k", 3), second).build(i -> (i[0] + i[1]) % 3);
    List<UnaryOperator<Tensor>> operations =
        List.of(
            t -> t.sum("axis_0"),
            t -> t.mean("axis_1"),
            t -> t.reorder(reversed.toArray(String[]::new)),
            t -> t.select("axis_1", second.size() - 1),
            t -> t.slice("axis_0", first.size() / 2, first.size()),
            t -> t.merge("m", "axis_1", "axis_0"),
            t -> t.merge("m", "axis_0", "axis_1").split("m", second, first),
            t -> t.fillMissing(0).modeProduct("axis_1", other),
            t -> t.fillMissing(1).contract(other.select("axis_1", 0)),
            t -> t.map(value -> value + 1),
            t -> t.hide(value -> value == 0));
    for (UnaryOperator<Tensor> operation : operations) {
      Tensor expected = operation.apply(dense);
      Tensor found = operation.apply(dense.sparse());
      assertThat(found.axes()).isEqualTo(expected.axes());
      assertThat(found.map(value -> value + 0.0).values())
          .isEqualTo(expected.map(value -> value + 0.0).values());
    }
  }

  @Test
  void aModeProductIsTheSumThatItsDefinitionGives() {
    Tensor matrix = Tensor.builder().axis("k", 5).axis("b", 3).build(i -> i[0] * i[0] - 2 * i[1]);
    Tensor expected =
        Tensor.builder()
            .axis("a", 2)
            .axis("k", 5)
            .axis("c", 4)
            .build(
                i ->
                    IntStream.range(0, 3)
                        .mapToDouble(b -> SEQ.get(i[0], b, i[2]) * matrix.get(i[1], b))
                        .sum());
    assertThat(SEQ.modeProduct("b", matrix).axes()).isEqualTo(expected.axes());
    assertThat(SEQ.modeProduct("b", matrix).values()).containsExactly(expected.values());
    assertThat(SEQ.contract(SEQ, "c", "a", "b").get()).isEqualTo(4900);
  }

  @Test
  void missingCellsAreExplicit() {
    Tensor gappy = SEQ.hide(value -> value == 24 || value == 12);
    assertThat(gappy.missingCount()).isEqualTo(2);
    assertThat(gappy.total()).isEqualTo(264);
    assertThat(gappy.sum("c").get(1, 2)).isNaN();
    assertThat(gappy.mean("c").get(1, 2)).isEqualTo(22);
    assertThat(gappy.mean("a").get(2, 3)).isNaN();
    assertThat(gappy.fillMissing(gappy.mean("c")).get(0, 2, 3)).isEqualTo(10);
    // The stream begins 0.567, 0.746, 0.971.
    assertThat(SEQ.hideAtRandom(0.75, 1).values()).startsWith(Double.NaN, Double.NaN, 3);
  }

  @Test
  void recordsBecomeCountsSumsAndMeans() {
    Table trips =
        Table.create(
            "trips",
            StringColumn.create("mode", "car", "bus", "car", "car"),
            IntColumn.create("hour", 17, 8, 8, 17),
            DoubleColumn.create("fare", 4.0, 2.0, Double.NaN, 6.0));
    Tabulation byHour = Tensor.from(trips, "mode", "hour");
    assertThat(byHour.count().axes())
        .containsExactly(Axis.of("mode", "car", "bus"), Axis.of("hour", "8", "17"));
    assertThat(byHour.count().values()).containsExactly(1, 2, 1, 0);
    assertThat(byHour.sum("fare").values()).containsExactly(Double.NaN, 10, 2, 0);
    assertThat(byHour.mean("fare").values()).containsExactly(Double.NaN, 5, 2, Double.NaN);
    assertThat(byHour.axis(Axis.of("hour", 24)).count().at("car", 17)).isEqualTo(2);
    assertThatThrownBy(() -> byHour.axis(Axis.of("hour", 12)).count())
        .hasMessageContaining("no hour '17'");
    assertThatThrownBy(() -> Tensor.from(trips, "fare").count())
        .hasMessageContaining("Row 2 has no fare");
    assertThat(Tensor.from(SEQ.table(), "a", "b", "c").sum("value").values())
        .containsExactly(SEQ.values());
    assertThat(SEQ.sum("a").table("c").doubleColumn("c 3").asDoubleArray())
        .containsExactly(20, 28, 36);
  }

  @Test
  void ndArraysGoBothWaysWhateverTheirLayout() {
    assertThat(SEQ.toNdArray().getDouble(1, 0, 2)).isEqualTo(15);
    Tensor turned =
        Tensor.fromNdArray(SEQ.toNdArray().castTo(DataType.FLOAT).permute(2, 0, 1), "c", "a", "b");
    assertThat(turned.values()).containsExactly(SEQ.reorder("c", "a", "b").values());
    assertThat(Tensor.fromNdArray(SEQ.toNdArray().slice(1)).values())
        .containsExactly(SEQ.select("a", 1).values());
  }

  @Test
  void aHugeSparseTensorWorksButIsNeverMadeDense() {
    Tensor huge =
        Tensor.builder()
            .axis("o", 2_000_000_000)
            .axis("d", 100_000)
            .axis("t", 1_000_000)
            .add(2, 1_999_999_999, 5, 7)
            .add(3, 70_000, 5, 7)
            .add(4, 1_999_999_999, 5, 7)
            .build();
    assertThat(huge.nonZeroIndices()[0]).containsExactly(70_000, 1_999_999_999);
    assertThat(huge.sum("o").at(5, 7)).isEqualTo(9);
    assertThat(huge.toString()).contains("Sparse");
    assertThatThrownBy(huge::dense)
        .isInstanceOf(InputException.class)
        .hasMessageContaining("needs 1,600,000 PB");
    assertThatThrownBy(() -> Tensor.builder().axis("a", 40_000).axis("b", 40_000).build(i -> 1))
        .hasMessageContaining("needs 12.8 GB");
  }

  @Test
  void badInputIsNamed() {
    assertThatThrownBy(() -> SEQ.sum("day")).hasMessage("There is no axis 'day'. Known: a, b, c.");
    assertThatThrownBy(() -> SEQ.map(value -> 1 / (value - 7)))
        .hasMessageContaining("[a 0, b 1, c 2] is infinite");
    assertThatThrownBy(() -> SEQ.split("c", Axis.of("x", 3)))
        .hasMessageContaining("has 4 positions");
    assertThatThrownBy(() -> SEQ.reorder("a", "b")).hasMessageContaining("3 axes");
    assertThatThrownBy(() -> SEQ.contract(SEQ, "a")).hasMessageContaining("Two axes are named 'b'");
    assertThatThrownBy(() -> SEQ.minus(SEQ.select("b", List.of(1, 0, 2))))
        .hasMessageContaining("'0' in one tensor where the other has '1'");
    assertThatThrownBy(() -> Axis.of("x", "p", "p")).hasMessageContaining("twice");
  }

  @Test
  void labelsStayTextInTheCard() {
    Tensor tensor = Tensor.builder().axis("<b>", "<script>", "x").add(1, "x").build();
    assertThat(tensor.mimeBundle().get("text/html"))
        .contains("&lt;script&gt;")
        .doesNotContain("<script>");
  }

  @Property(tries = 100, seed = "3")
  void thePairingIsTheBestOfAll(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    int columns = random.nextInt(1, 7);
    double[][] score =
        Stream.generate(() -> random.doubles(columns).toArray())
            .limit(random.nextInt(1, columns + 1))
            .toArray(double[][]::new);
    assertThat(Hungarian.best(score)).isCloseTo(byTrial(score, 0, 0), within(1e-12));
  }

  private static double byTrial(double[][] score, int row, int taken) {
    return row == score.length
        ? 0
        : IntStream.range(0, score[0].length)
            .filter(c -> (taken >> c & 1) == 0)
            .mapToDouble(c -> score[row][c] + byTrial(score, row + 1, taken | 1 << c))
            .max()
            .orElseThrow();
  }

  @Test
  void theMatchScoreIgnoresOrderScaleAndPairedSigns() {
    CpTensor model = Tensors.planted(1, 3, 4, 5, 6);
    List<Integer> order = List.of(3, 1, 2);
    Tensor[] factors = {
      model.factor("axis_2").times(-4), model.factor("axis_0").times(-0.25), model.factor("axis_1")
    };
    CpTensor same =
        CpTensor.of(
            Vectors.gather(model.weights(), new int[] {2, 0, 1}),
            Stream.of(factors).map(f -> f.select("component", order)).toArray(Tensor[]::new));
    assertThat(model.matchScore(same)).isCloseTo(1, within(1e-12));
    assertThat(model.matchScore(Tensors.planted(2, 3, 4, 5, 6))).isLessThan(0.5);
    assertThat(model.shares()[1])
        .isCloseTo(model.component(2).toTensor().total() / model.toTensor().total(), within(1e-12));
  }
}
