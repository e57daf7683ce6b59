package org.flowtensor.decompose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.flowtensor.Tensors.SEQ;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.flowtensor.Tensors;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class OrthogonalModelsTest {
  @Test
  void fullTuckerRanksAreExact() {
    Tensor matrix = Tensor.of(new double[] {29, 39, 63, 85}, Axis.of("a", 2), Axis.of("b", 2));
    assertThat(Tucker.of(matrix).ranks(2, 2).fit().relativeError()).isLessThan(1e-14);
  }

  @Test
  void ranksThatCannotBeUsedAreLoweredVisiblyOrRefused() {
    TrainModel train = TensorTrain.of(SEQ).ranks(9, 9).fit();
    assertThat(train.relativeError()).isLessThan(1e-14);
    assertThat(train.ranks()).containsExactly(2, 4);
    assertThat(train.warnings()).singleElement().asString().contains("ranks 2, 4");
    assertThat(Tucker.of(SEQ).ranks(1, 2, 4).fit().warnings())
        .singleElement()
        .asString()
        .contains("ranks 1, 2, 2");
    assertThatThrownBy(() -> Tucker.of(SEQ).ranks(3)).hasMessageContaining("axis 'a' is 3");
    assertThatThrownBy(() -> Tucker.of(SEQ).ranks(1, 1)).hasMessageContaining("each of the 3 axes");
    assertThatThrownBy(() -> TensorRing.of(SEQ).ranks(3).fit())
        .hasMessageContaining("Lower the ranks");
    assertThatThrownBy(() -> Tucker.of(SEQ.hide(value -> value == 2)).ranks(1).fit())
        .hasMessageContaining("[a 0, b 0, c 1] is missing");
  }

  @Property(tries = 40, seed = "4")
  void aTargetErrorIsMet(@ForAll long seed, @ForAll @IntRange(min = 1, max = 12) int digits) {
    double target = 3 * Math.pow(10, -digits);
    Tensor smooth =
        Tensor.builder()
            .axis("a", 12)
            .axis("b", 9)
            .axis("c", 14)
            .axis("d", 3)
            .build(i -> 1.0 / (1 + Math.floorMod(seed, 5) + i[0] + i[1] + i[2] + i[3]));
    Tucker tucker = Tucker.of(smooth).targetError(target);
    for (Decomposition model :
        List.of(
            tucker.fit(), tucker.hosvd().fit(), TensorTrain.of(smooth).targetError(target).fit())) {
      assertThat(smooth.minus(model.toTensor()).norm() / smooth.norm()).isLessThanOrEqualTo(target);
      assertThat(Arrays.stream(model.ranks()).max().orElseThrow()).isLessThanOrEqualTo(digits + 2);
    }
  }

  @Test
  void theCoreIsTheTensorTimesOrthonormalFactors() {
    Tensor data = Tensors.noisy(Tensors.planted(1, 3, 6, 7, 8).toTensor(), 0.3, 1);
    TuckerModel model = Tucker.of(data).ranks(2, 3, 4).fit();
    Tensor core = data;
    for (Axis axis : data.axes()) {
      core = core.modeProduct(axis.name(), model.factor(axis.name()));
    }
    assertThat(model.core().values()).containsExactly(core.values(), within(1e-12));
    assertThat(Math.hypot(core.norm() / data.norm(), model.relativeError()))
        .isCloseTo(1, within(1e-12));
  }

  @Test
  void aRingsCellIsTheTraceOfItsCoresAndAPlantedRingIsFound() {
    var random = new SplittableRandom(3);
    int[] bonds = {2, 3, 2, 2};
    List<Tensor> cores =
        IntStream.range(0, 4)
            .mapToObj(
                n ->
                    Tensor.builder()
                        .axis("bond_" + n, bonds[n])
                        .axis("axis_" + n, 7 + n)
                        .axis("bond_" + (n + 1) % 4, bonds[(n + 1) % 4])
                        .build(i -> random.nextGaussian()))
            .toList();
    Tensor data = trace(cores);
    TrainModel model = TensorRing.of(data).ranks(bonds).fit();
    assertThat(model.relativeError()).isLessThan(1e-6);
    assertThat(trace(data.axes().stream().map(axis -> model.core(axis.name())).toList()).values())
        .containsExactly(data.values(), within(1e-4));
  }

  private static Tensor trace(List<Tensor> cores) {
    return cores
        .get(0)
        .contract(cores.get(1), "bond_1")
        .contract(cores.get(2), "bond_2")
        .contract(cores.get(3), "bond_3", "bond_0");
  }
}
