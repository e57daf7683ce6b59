package org.flowtensor.admm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.flowtensor.TensorChecks.assertClose;
import static org.flowtensor.TensorChecks.random;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.graph.Parameter;
import org.flowtensor.graph.TensorParameter;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class AxesTest {
  private static final Axis LINE = Axis.of("line", "red", "blue", "green");
  private static final Axis PERIOD = Axis.of("period", "am", "noon");

  @Property(tries = 5, seed = "1")
  void frequenciesFollowMohringsRule(@ForAll long seed) {
    var random = new Random(seed);
    Tensor riders = random(random, LINE, PERIOD).times(100);
    Tensor roundTrip = random(random, LINE);
    Tensor buses = random(random, PERIOD).times(20);
    TensorParameter frequency =
        Parameter.of("frequency", random(random, PERIOD, LINE)).atLeast(0.01);
    Block waiting =
        Block.minimising("riders", frequency.pow(-1).times(riders).total().over(2), frequency);
    Block service = Block.linear("operator", random(random, LINE, PERIOD).times(0));
    Coupling fleet = Coupling.named("fleet").plus(service, roundTrip, "line").atMost(buses);
    AdmmSolution plan = Admm.of(Coupling.agree(waiting, service), fleet).tolerance(1e-8).solve();
    assertThat(plan.converged()).isTrue();
    Tensor rule = riders.over(roundTrip).map(Math::sqrt);
    Tensor perBus = rule.times(roundTrip).sum("line").over(buses);
    assertClose(plan.valueTensor(service), rule.over(perBus), 1e-5);
    assertClose(plan.priceTensor(fleet), perBus.map(each -> each * each / 2), 1e-5);
    assertThat(plan.prices().stringColumn("label").asList()).endsWith("am", "noon");
  }

  @Property(tries = 5, seed = "2")
  void aTermIsRepeatedAlongTheAxesThatItLacks(@ForAll long seed) {
    var random = new Random(seed);
    Tensor load = random(random, PERIOD, LINE);
    Block riders =
        Block.quadratic("riders", Tensor.of(new double[] {1}), load.times(0), load, load);
    Tensor cost = random(random, LINE);
    Block buses = Block.linear("buses", cost);
    Coupling seats = Coupling.named("seats").plus(buses, -2).plus(riders, 1).atMost(0);
    AdmmSolution plan = Admm.of(seats).tolerance(1e-9).maxIterations(100_000).solve();
    assertClose(
        plan.valueTensor(buses),
        load.select("period", "am").combine(load.select("period", "noon"), Math::max).times(0.5),
        1e-6);
    assertClose(plan.priceTensor(seats).sum("period"), cost.times(0.5), 1e-6);
  }

  @Test
  void whatGoesByPositionMeetsOneAxisOnly() {
    Block table = Block.linear("table", Tensor.builder(LINE, PERIOD).build());
    Block lines = Block.linear("lines", Tensor.builder(LINE).build());
    Block flat = Block.linear("flat", new double[6]);
    assertThatThrownBy(() -> Coupling.agree(table, flat))
        .hasMessageContainingAll("goes by position", "withAxes");
    assertThatThrownBy(() -> Coupling.agree(flat, table))
        .hasMessageContainingAll("goes by position", "withAxes");
    assertThatThrownBy(() -> Coupling.named("c").plus(table, new double[6]))
        .hasMessageContaining("Give it as a Tensor");
    assertThatThrownBy(() -> Coupling.named("c").plus(table, 1).atMost(new double[6]))
        .hasMessageContaining("Give it as a Tensor");
    assertThatThrownBy(() -> Coupling.named("c").plus(table, 1, "line").plus(lines, 1))
        .hasMessageContainingAll("period", "line", "sum over");
    Block labelled =
        Block.linear("labelled", new double[3]).labelled(List.of("blue", "red", "green"));
    assertThatThrownBy(() -> Coupling.agree(lines, labelled))
        .hasMessageContainingAll("'red'", "'blue'");
    assertThat(Coupling.agree(labelled.labelled(LINE.labels()), lines).axes())
        .containsExactly(LINE);
  }
}
