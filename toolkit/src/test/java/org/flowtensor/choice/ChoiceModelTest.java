package org.flowtensor.choice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.flowtensor.InputException;
import org.flowtensor.choice.internal.likelihood.RowSum;
import org.flowtensor.choice.internal.model.ModelTerms;
import org.flowtensor.choice.internal.model.Sample;
import org.flowtensor.choice.internal.model.Specification;
import org.flowtensor.graph.GradientCheck;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.formula.Program;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.Table;

class ChoiceModelTest {
  private static final Table SURVEY = Surveys.generated(600, 1);
  private static final Choices CHOICES = Choices.wide(SURVEY, "mode");
  private static final ChoiceModel MODEL = Surveys.generatedModel();

  /** Every feature at once, and every function. */
  private static final ChoiceModel RICH =
      ChoiceModel.of("asc", "b", "s", "p", "l", "d")
          .normal("z")
          .define("taste", "-exp(b + s * z)")
          .alternative("a", "taste * x ^ p")
          .alternative("b", "asc + taste * sqrt(x + p * p) + max(s, 0.1 * x)")
          .alternative("c", "taste * log(x + abs(p)) / d + min(l, 5)")
          .available("c", "has_c")
          .nest("lambda", "b", "c")
          .indicator("answer", "l * z", "d")
          .noAnswer(-1);

  private static double[] shares(ChoiceModel model) {
    return model
        .predict(Choices.wide(Table.create("one", IntColumn.create("id", new int[] {1}))))
        .shares()
        .doubleColumn("share")
        .asDoubleArray();
  }

  @Test
  void theWorkedProbabilities() {
    ChoiceModel model =
        ChoiceModel.of().alternative("a", "0").alternative("b", "-0.5").alternative("c", "-1");
    assertThat(shares(model))
        .containsExactly(new double[] {0.506480, 0.307196, 0.186324}, within(1e-6));
    assertThat(shares(model.nest("0.5", "b", "c")))
        .containsExactly(new double[] {0.585009, 0.303383, 0.111608}, within(1e-6));
    assertThat(shares(model.nest("0.5", "b", "c").available("b", "0").available("c", "0")))
        .containsExactly(1, 0, 0);
    assertThat(shares(model.nest("0.5", "b", "c").commonUtility("1e6 * id")))
        .containsExactly(new double[] {0.585009, 0.303383, 0.111608}, within(1e-6));
    assertThat(shares(model.alternative("d", "1e300 * id"))).containsExactly(0, 0, 0, 1);
  }

  @Property(seed = "1", tries = 8)
  void theGradientAndHessianMatchFiniteDifferences(@ForAll long seed, @ForAll boolean simulated) {
    Specification model = (simulated ? RICH.draws(20) : RICH.grid(15)).specification();
    var sample =
        new Sample(
            model,
            Choices.wide(Surveys.generated(30, seed), "mode").panel("person").weights("w").data,
            false);
    var terms = new ModelTerms(model, sample, List.of(), false);
    var sum =
        new RowSum(
            new Program(terms.terms, terms.logLikelihood(), 7),
            model.integration(),
            RowSum.Scale.LOGARITHM,
            sample.firstCase,
            sample.weights,
            1);
    double[] x = new SplittableRandom(seed).doubles(7, 0.4, 0.9).toArray();
    RowSum.Result at = sum.total(x, 2);
    for (int k = 0; k < x.length; k++) {
      double[] moved = x.clone();
      moved[k] += 1e-6;
      RowSum.Result up = sum.total(moved, 1);
      moved[k] -= 2e-6;
      RowSum.Result down = sum.total(moved, 1);
      assertThat(at.gradient()[k]).isCloseTo((up.value() - down.value()) / 2e-6, within(1e-5));
      assertThat(at.hessian().matrix(1)[k])
          .containsExactly(
              Vectors.scaled(Vectors.difference(up.gradient(), down.gradient()), i -> 5e5),
              within(1e-4));
    }
  }

  @Test
  void aBinaryConstantHasItsClosedForm() {
    var table = Table.create("t", Tables.text("mode", 100, n -> n < 20 ? "yes" : "no"));
    ChoiceFit fit =
        ChoiceModel.of("c")
            .alternative("yes", "c")
            .alternative("no", "0")
            .fit(Choices.wide(table, "mode"));
    Row row = fit.table().row(0);
    assertThat(row.getDouble("estimate")).isCloseTo(Math.log(0.25), within(1e-6));
    assertThat(row.getDouble("std_error")).isCloseTo(0.25, within(1e-6));
    assertThat(row.getDouble("robust_std_error")).isCloseTo(0.25, within(1e-6));
    assertThat(row.getDouble("p"))
        .isCloseTo(
            2 * new NormalDistribution().cumulativeProbability(4 * Math.log(0.25)),
            withinPercentage(0.01));
  }

  @Test
  void aWeightActsAsRepeatedRows() {
    Table twice =
        SURVEY
            .copy()
            .append(SURVEY.where(SURVEY.doubleColumn("w").isGreaterThan(1)))
            .append(SURVEY.where(SURVEY.doubleColumn("w").isGreaterThan(2)));
    ChoiceFit repeated = MODEL.fit(Choices.wide(twice, "mode"));
    ChoiceFit weighted = MODEL.fit(CHOICES.weights("w"));
    assertThat(weighted.logLikelihood()).isCloseTo(repeated.logLikelihood(), within(1e-8));
    assertThat(weighted.estimate("b").standardError())
        .isCloseTo(repeated.estimate("b").standardError(), within(1e-7));
    assertThat(MODEL.fit(CHOICES.weights("1e-9 * w")).value("b"))
        .isCloseTo(weighted.value("b"), within(1e-6));
    assertThat(MODEL.fit(CHOICES.weights("1e9 * w")).estimate("b").robustError())
        .isCloseTo(weighted.estimate("b").robustError(), within(1e-6));
  }

  @Test
  void copiesOfAPersonAddNothingToClusteredErrors() {
    Table table = SURVEY.copy().addColumns(IntColumn.indexColumn("id", 600, 0));
    assertThat(
            MODEL
                .fit(Choices.wide(table.copy().append(table), "mode").panel("id"))
                .estimate("b")
                .robustError())
        .isCloseTo(MODEL.fit(CHOICES).estimate("b").robustError(), within(1e-7));
  }

  @Test
  void aShuffledLongTableGivesTheWideFit() {
    List<int[]> cells = new ArrayList<>();
    IntStream.range(0, 1800)
        .filter(k -> k % 3 < 2 || SURVEY.doubleColumn("has_c").get(k / 3) == 1)
        .forEach(k -> cells.add(new int[] {k / 3, k % 3}));
    Collections.shuffle(cells, new Random(1));
    IntFunction<String> alternative = i -> List.of("a", "b", "c").get(cells.get(i)[1]);
    Table table =
        Table.create(
            "long",
            Tables.numbers("id", cells.size(), i -> cells.get(i)[0]),
            Tables.text("alt", cells.size(), alternative),
            Tables.numbers(
                "x",
                cells.size(),
                i -> SURVEY.doubleColumn(1 + cells.get(i)[1]).get(cells.get(i)[0])),
            BooleanColumn.create(
                "took",
                IntStream.range(0, cells.size())
                    .mapToObj(
                        i -> SURVEY.getString(cells.get(i)[0], "mode").equals(alternative.apply(i)))
                    .toList()));
    ChoiceFit fit =
        ChoiceModel.of("asc", "b")
            .commonUtility("b * x + asc * (alt == 'b')")
            .fit(Choices.longForm(table, "id", "alt", "took"));
    ChoiceFit wide = MODEL.fit(CHOICES);
    assertThat(fit.logLikelihood()).isCloseTo(wide.logLikelihood(), within(1e-9));
    assertThat(fit.predict().elasticity("a", "x_b"))
        .isCloseTo(wide.predict().elasticity("a", "x_b"), within(1e-8));
  }

  @Test
  void boundsAndFixedValuesHold() {
    ChoiceFit bounded = MODEL.bound("b", -0.3, 0).fit(CHOICES);
    ChoiceFit fixed = MODEL.fix("b", -0.3).fit(CHOICES);
    assertThat(bounded.converged()).isTrue();
    assertThat(bounded.table().stringColumn("note").asList()).containsExactly("", "at bound");
    assertThat(bounded.value("asc")).isCloseTo(fixed.value("asc"), within(1e-6));
    assertThat(bounded.estimate("asc").standardError())
        .isCloseTo(fixed.estimate("asc").standardError(), within(1e-6));
    assertThat(MODEL.maxIterations(1).fit(CHOICES).toString()).contains("NOT converged");
  }

  @Test
  void neitherUnitsNorAWildStartMatter() {
    double b = MODEL.fit(CHOICES).value("b");
    assertThat(MODEL.start("b", 900).start("asc", -2000).fit(CHOICES).value("b"))
        .isCloseTo(b, within(1e-5));
    Choices huge =
        CHOICES.with("x_a", "1e7 * x_a").with("x_b", "1e7 * x_b").with("x_c", "1e7 * x_c");
    assertThat(1e7 * MODEL.fit(huge).value("b")).isCloseTo(b, within(1e-5));
  }

  @Test
  void aLargeSurveyGivesBackWhatWasPlanted() {
    ChoiceFit fit = MODEL.fit(Choices.wide(Surveys.generated(60_000, 2), "mode"));
    assertThat(fit.value("b")).isCloseTo(-1, within(3 * fit.estimate("b").standardError()));
    assertThat(fit.estimate("asc").robustError())
        .isCloseTo(fit.estimate("asc").standardError(), withinPercentage(2));
  }

  @Test
  void threadsChangeNoBit() {
    ChoiceModel mixed = MODEL.parameters("s").normal("z").commonUtility("s * z * x").draws(50);
    assertThat(mixed.threads(3).fit(CHOICES).table().printAll())
        .isEqualTo(mixed.threads(1).fit(CHOICES).table().printAll());
  }

  @Test
  void elasticitiesAndTheNodeMatchFiniteDifferences() {
    ChoiceModel model = RICH.grid(21);
    for (String name : "asc b s p l d lambda".split(" ")) {
      model = model.fix(name, 0.6);
    }
    Choices few = Choices.wide(SURVEY.first(12)).weights("w");
    double up = model.predict(few.with("x_c", "x_c * exp(1e-5)")).share("a");
    double down = model.predict(few.with("x_c", "x_c * exp(-1e-5)")).share("a");
    assertThat(model.predict(few).elasticity("a", "x_c"))
        .isCloseTo(Math.log(up / down) / 2e-5, within(1e-7));
    var x = Parameter.of("x", Vectors.of(12, n -> 1 + 0.1 * n));
    ChoiceNode node = model.node(few, Map.of("x_b", x));
    assertThat(GradientCheck.of(node.probability("c").dot(node.logSum())).run().largestError())
        .isLessThan(1e-6);
  }

  private static void refuses(ChoiceModel model, Choices choices, String... parts) {
    assertThatThrownBy(() -> model.fit(choices))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(parts);
  }

  @Test
  void faultyRowsAreNamed() {
    int c = SURVEY.stringColumn("mode").indexOf("c");
    refuses(
        MODEL.available("c", "0"),
        CHOICES,
        "survey, row " + c + ":",
        "c was chosen, but is not available");
    refuses(
        MODEL.available("c", "1"),
        CHOICES,
        "row " + SURVEY.doubleColumn("has_c").indexOf(0.0) + ":",
        "x_c is missing");
    refuses(MODEL.commonUtility("b * hasc"), CHOICES, "utility of a", "'hasc'", "Known: has_c");
    refuses(MODEL.commonUtility("b * log(person)"), CHOICES, "row 0", "person = 0");
    refuses(MODEL.commonUtility("b * mode"), CHOICES, "row 0", "is the text");
    refuses(MODEL.commonUtility("x / b"), CHOICES, "row 0", "must not start at 0");
    refuses(MODEL.parameters("w").commonUtility("w * x"), CHOICES, "both a column");
    refuses(MODEL.parameters("idle"), CHOICES, "No formula uses idle");
    refuses(MODEL, CHOICES.weights("-w"), "row 0", "must not be negative");
    refuses(
        ChoiceModel.of("k").alternative("a", "k").alternative("b", "0"),
        CHOICES,
        "row " + c + ":",
        "without(\"c\")");
    for (String formula :
        List.of("", "b *", "(b", "b x", "b = 1", "sin(b)", "1 < x < 2", "(".repeat(5000))) {
      assertThatThrownBy(() -> MODEL.commonUtility(formula)).isInstanceOf(InputException.class);
    }
  }

  @Test
  void whatCannotBeIdentifiedIsNamed() {
    refuses(MODEL.parameters("same").commonUtility("same * w"), CHOICES, "cannot identify same:");
    refuses(
        MODEL.parameters("twin").commonUtility("twin * 3 * x"),
        CHOICES,
        "cannot identify b, twin:");
    refuses(
        ChoiceModel.of("k1", "k2", "k3", "b")
            .commonUtility("b * x")
            .alternative("a", "k1")
            .alternative("b", "k2")
            .alternative("c", "k3")
            .available("c", "has_c"),
        CHOICES,
        "cannot identify k1, k2, k3:");
    refuses(
        ChoiceModel.of("u", "v")
            .start("u", 2)
            .alternative("a", "u * v * x")
            .alternative("b", "u * v * x")
            .alternative("c", "u * v * x")
            .available("c", "has_c"),
        CHOICES,
        "cannot identify u, v:");
  }

  @Test
  void separationIsNamed() {
    ChoiceModel model =
        ChoiceModel.of("b", "g", "h")
            .commonUtility("b * x")
            .alternative("b", "0")
            .alternative("c", "0")
            .available("c", "has_c");
    refuses(
        model.alternative("a", "h + g * (mode == 'a' && person < 9)"),
        CHOICES,
        "Perfect separation",
        "as g → +∞.");
    refuses(
        model.alternative("a", "h + g * (mode != 'a' && person < 50) * 1000"),
        CHOICES,
        "as g → −∞.");
    refuses(
        model.alternative("a", "h + g * (mode == 'a')"),
        CHOICES,
        "Perfect separation",
        "g → +∞",
        "h → −∞");
    refuses(
        model.alternative("a", "h * w + g * (w + (mode == 'a' && person < 9))"),
        CHOICES,
        "Perfect separation",
        "g → +∞",
        "h → −∞");
    assertThat(
            model
                .alternative("a", "h + g * (mode == 'a' && person < 9)")
                .bound("g", -5, 5)
                .fit(CHOICES)
                .value("g"))
        .isEqualTo(5);
  }
}
