package org.flowtensor.choice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** Utilities at their kinks and at zero. */
class UtilityFormulaTest {
  /** Choices by the utility −cost^power × scale. So many buses are {@code free}. */
  private static Choices survey(double scale, double power, int free) {
    var random = new Random(1);
    double[] car = random.doubles(2000, 1, 10).toArray();
    double[] bus = random.doubles(2000, 1, 10).toArray();
    IntStream.range(0, free).forEach(i -> bus[10 * i] = 0);
    Stream<String> mode =
        IntStream.range(0, 2000)
            .mapToDouble(i -> scale * (Math.pow(car[i], power) - Math.pow(bus[i], power)))
            .mapToObj(lead -> random.nextDouble() < 1 / (1 + Math.exp(lead)) ? "car" : "bus");
    return Choices.wide(
        Table.create(
            "survey",
            StringColumn.create("mode", mode),
            DoubleColumn.create("cost_car", car),
            DoubleColumn.create("cost_bus", bus)),
        "mode");
  }

  private static ChoiceModel model(String utility) {
    return ChoiceModel.of("b")
        .commonUtility(utility)
        .alternative("car", "0")
        .alternative("bus", "0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "min(b * cost, 1e20); -0.1",
        "max(-1e20, b * cost); -0.1",
        "min(b, 0) * cost; 0",
        "-abs(b) * cost; 0",
        "-max(-b, 0) * cost; 0"
      })
  void aCapThatIsNotReachedChangesNothing(String utility, double start) {
    Choices choices = survey(0.4, 1, 0);
    Estimate plain = model("b * cost").fit(choices).estimate("b");
    Estimate capped = model(utility).start("b", start).fit(choices).estimate("b");
    assertThat(plain.value()).isCloseTo(-0.4, within(2 * plain.standardError()));
    assertThat(capped.value()).isCloseTo(plain.value(), within(1e-6));
    assertThat(capped.standardError()).isCloseTo(plain.standardError(), within(1e-7));
  }

  @Test
  void aPowerOfZeroHasNoSlopeByItsExponent() {
    Choices choices = survey(1, 0.7, 200);
    ChoiceModel model = model("b * cost^l").parameters("l").start("b", -0.5).start("l", 1);
    ChoiceFit fit = model.fit(choices);
    assertThat(fit.converged()).isTrue();
    assertThat(fit.value("b")).isCloseTo(-1, within(2 * fit.estimate("b").standardError()));
    assertThat(fit.value("l")).isCloseTo(0.7, within(2 * fit.estimate("l").standardError()));
    ChoiceFit limit = model.fit(choices.with("cost_bus", "max(cost_bus, 1e-200)"));
    assertThat(fit.value("l")).isCloseTo(limit.value("l"), within(1e-7));
    assertThat(fit.estimate("l").standardError())
        .isCloseTo(limit.estimate("l").standardError(), within(1e-7));
  }

  @Test
  void aDefinitionIsComputedOnceHoweverOftenItIsUsed() {
    ChoiceModel model = model("d60").define("d0", "b * e60").define("e0", "cost");
    for (int k = 1; k <= 60; k++) {
      model =
          model
              .define("d" + k, "(d# + d#) / 2".replace("#", "" + (k - 1)))
              .define("e" + k, "max(e#, e#)".replace("#", "" + (k - 1)));
    }
    Choices choices = survey(0.4, 1, 0);
    assertThat(model.fit(choices).value("b"))
        .isCloseTo(model("b * cost").fit(choices).value("b"), within(1e-9));
  }
}
