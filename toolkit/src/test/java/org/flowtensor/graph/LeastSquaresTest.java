package org.flowtensor.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.flowtensor.TensorChecks.assertClose;
import static org.flowtensor.TensorChecks.random;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.flowtensor.Cases;
import org.flowtensor.CountStudy;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.TensorEquilibriumNode;
import org.flowtensor.decompose.Cp;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LeastSquaresTest {
  private static double[][] design(Random random, int rows, int columns) {
    return Stream.generate(
            () -> Vectors.of(columns, j -> Math.pow(10, j % 3) * random.nextGaussian()))
        .limit(rows)
        .toArray(double[][]::new);
  }

  private static Expr product(double[][] design, Expr x) {
    return Expr.matrixProduct(Expr.constant(Vectors.joined(List.of(design))), x, x.size());
  }

  @ParameterizedTest
  @CsvSource({"30, 4", "400, 120"})
  void aLinearModelHasTheEstimateAndErrorsOfRegression(int rows, int columns) {
    var random = new Random(rows);
    double[][] design = design(random, rows, columns);
    double[] y = Vectors.of(rows, i -> Vectors.sum(design[i]) + 3 * random.nextGaussian());
    var regression = new OLSMultipleLinearRegression();
    regression.setNoIntercept(true);
    regression.newSampleData(y, design);
    var x = Parameter.of("x", new double[columns]);
    Expr residuals = product(design, x).minus(y);
    Minimum fit = Minimizer.leastSquares(residuals).solve();
    assertThat(fit.converged()).isTrue();
    assertThat(fit.value(x))
        .containsExactly(regression.estimateRegressionParameters(), within(1e-7));
    assertThat(fit.residualDeviation())
        .isCloseTo(regression.estimateRegressionStandardError(), within(1e-9));
    double[] errors = fit.standardError(x);
    assertThat(Vectors.scaled(errors, j -> fit.residualDeviation()))
        .containsExactly(regression.estimateRegressionParametersStandardErrors(), within(1e-9));
    assertThat(fit.unidentified()).isEmpty();

    var free =
        new IterativeCovariance(
            new Tape(fit.evaluation(), residuals, List.of(x)), List.of(x), fit.evaluation());
    Expr some = x.slice(0, 3);
    assertThat(
            Arrays.stream(free.variances(new Tape(fit.evaluation(), some, List.of(x))))
                .map(Math::sqrt)
                .toArray())
        .containsExactly(fit.standardError(some), within(1e-5));
  }

  @Property(tries = 30, seed = "1")
  void boundsAreMetAtTheMinimumThatLbfgsbFinds(@ForAll long seed) {
    var random = new Random(seed);
    var x = Parameter.of("x", new double[8]).between(-0.01, 0.02);
    Expr residuals = product(design(random, 12, 8), x).minus(random.doubles(12).toArray());
    Minimum fit = Minimizer.leastSquares(residuals).solve();
    assertThat(fit.converged()).isTrue();
    assertThat(Arrays.stream(fit.value(x))).allMatch(each -> each >= -0.01 && each <= 0.02);
    assertThat(fit.value())
        .isCloseTo(
            Minimizer.of(residuals.square().sum()).tolerance(1e-12).solve().value(), within(1e-9));
  }

  /** Problems 1, 3, 4 and 10 of Moré, Garbow and Hillstrom (1981), from their starts. */
  @Test
  void badlyScaledProblemsReachTheirPublishedMinima() {
    var a = Parameter.of("a", -1.2);
    var b = Parameter.of("b", 1);
    assertThat(
            Minimizer.leastSquares(Expr.concat(b.minus(a.square()).times(10), a.minus(1)))
                .solve()
                .value(a)[0])
        .isCloseTo(1, within(1e-7));
    var c = Parameter.of("c", 0);
    assertThat(
            Minimizer.leastSquares(
                    Expr.concat(
                        c.times(b).times(1e4).minus(1),
                        c.negate().exp().plus(b.negate().exp()).minus(1.0001)))
                .tolerance(1e-14)
                .solve()
                .value(b)[0])
        .isCloseTo(9.106, within(1e-3));
    var d = Parameter.of("d", 1);
    assertThat(
            Minimizer.leastSquares(Expr.concat(d.minus(1e6), b.minus(2e-6), d.times(b).minus(2)))
                .solve()
                .value(b)[0])
        .isCloseTo(2e-6, within(1e-12));
    double[] y = {
      34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147, 4427, 3820,
      3307, 2872
    };
    Expr meyer =
        Parameter.of("x2", 4000)
            .over(Parameter.of("x3", 250).plus(Vectors.of(16, i -> 50 + 5 * i)))
            .exp()
            .times(Parameter.of("x1", 0.02));
    assertThat(Minimizer.leastSquares(meyer.minus(y)).solve().value())
        .isCloseTo(87.9458, within(1e-3));
  }

  @Test
  void aWrongGradientIsNoKink() {
    var x = Parameter.of("x", 0, 0);
    Expr wrong =
        Expr.of(
            "wrong",
            2,
            (inputs, earlier) ->
                Operation.step(
                    inputs[0].clone(),
                    List.of(adjoint -> new double[] {adjoint[0], -0.1 * adjoint[1]})),
            x);
    assertThat(Minimizer.leastSquares(wrong.minus(3, 4)).solve().converged()).isFalse();
  }

  @Test
  void intervalsHoldTheTruthAsOftenAsTheySay() {
    int[] held = new int[2];
    for (int seed = 0; seed < 200; seed++) {
      var random = new Random(7919L * seed + 13);
      Equilibrium ue = Assignment.of(Cases.grid(3, seed)).gap(1e-12).solve();
      Tensor levels = random(random, Axis.of("period", "am", "pm"));
      TensorParameter level = Parameter.of("level", levels.map(each -> 1)).atLeast(0);
      TensorEquilibriumNode model = ue.node().withDemand(level.times(ue.chain().demand()));
      Evaluation truth = model.totalTime().evaluate().with(level, levels);
      Tensor flows = truth.value(model.linkVehicles());
      Tensor deviation = flows.map(each -> 10 + 0.05 * each);
      Tensor counts =
          flows.plus(deviation.map(each -> each * random.nextGaussian())).hideAtRandom(0.5, seed);
      Minimum fit =
          Minimizer.leastSquares(model.linkVehicles().residuals(counts, deviation)).solve();
      assertThat(fit.converged()).as("seed " + seed).isTrue();
      List<TensorExpr> nodes = List.of(level.select("period", "am"), model.totalTime().total());
      for (int k = 0; k < held.length; k++) {
        TensorExpr node = nodes.get(k);
        held[k] +=
            Math.abs(fit.value(node).total() - truth.value(node).total())
                    <= 1.96 * fit.standardError(node).total()
                ? 1
                : 0;
      }
    }
    assertThat(Arrays.stream(held)).allMatch(count -> count >= 180 && count <= 198);
  }

  @Test
  void whatTheDataCannotTellApartIsNamed() {
    TensorParameter x =
        Parameter.of(
            "level", Tensor.of(new double[] {1, 1, 1}, Axis.of("period", "am", "noon", "pm")));
    TensorExpr peaks = x.at("am").plus(x.at("pm"));
    Minimum fit =
        Minimizer.leastSquares(Expr.concat(peaks.minus(5).over(0.5), x.at("noon").minus(3).over(2)))
            .solve();
    assertThat(fit.unidentified())
        .singleElement()
        .asString()
        .contains("level", "am", "pm")
        .doesNotContain("noon");
    assertThat(fit.standardError(peaks).total()).isCloseTo(0.5, within(1e-9));
    Tensor errors = fit.standardError(x);
    assertThat(errors.at("noon")).isCloseTo(2, within(1e-9));
    assertThat(errors.missingCount()).isEqualTo(2);
    assertThatThrownBy(() -> fit.draws(10, 1)).hasMessageContaining("cannot identify level");
    assertThatThrownBy(() -> Minimizer.of(x.square().total()).solve().standardError(x))
        .hasMessageContaining("leastSquares");
  }

  @Test
  void theFreeScalingOfFactorsIsNoFaultAndDrawsHaveTheErrors() {
    var random = new Random(1);
    Axis k = Axis.range("component", 1, 2);
    Tensor[] factors =
        Stream.of("a", "b", "c")
            .map(
                name ->
                    Tensor.builder(Axis.of(name, 5), k)
                        .build(i -> 0.2 + Math.pow(random.nextDouble(), 2)))
            .toArray(Tensor[]::new);
    CpTensor truth = CpTensor.of(new double[] {100, 60}, factors);
    Tensor data = truth.toTensor().map(each -> each + 0.02 * random.nextGaussian());
    FactorParameter<CpTensor> model =
        Parameter.of(
                "x",
                CpTensor.of(
                    new double[] {80, 80},
                    Stream.of(factors)
                        .map(own -> own.map(v -> v + 0.2 * random.nextDouble()))
                        .toArray(Tensor[]::new)))
            .nonNegative();
    Minimum fit = Minimizer.leastSquares(model.residuals(data, 0.02)).solve();
    assertThat(fit.converged()).isTrue();
    assertThat(fit.unidentified()).isEmpty();
    assertClose(
        fit.value(model).toTensor(),
        Cp.of(data).rank(2).tolerance(1e-14).maxIterations(20_000).fit().cpTensor().toTensor(),
        1e-5);
    TensorExpr profile = model.profile("b");
    Tensor variance =
        fit.draws(2000, 1).stream()
            .map(draw -> draw.value(profile).minus(fit.value(profile)).map(v -> v * v))
            .reduce(Tensor::plus)
            .orElseThrow();
    assertClose(variance.map(v -> Math.sqrt(v / 2000)), fit.standardError(profile), 0.06);
    // Each fitted direction takes one unit of variance: 30 entries less 4 scales.
    assertThat(Math.pow(fit.standardError(model).norm() / 0.02, 2)).isCloseTo(26, within(1e-6));
    assertThat(fit.draws(3, 5).get(2).value(profile).values())
        .isEqualTo(fit.draws(3, 5).get(2).value(profile).values());
  }

  @Test
  void thePapersStudyConverges() {
    Cases.available("sioux-falls");
    CountStudy study = CountStudy.of(1);
    FactorParameter<CpTensor> demand = Parameter.of("demand", study.start()).nonNegative();
    Expr residuals = study.residuals(demand);
    assertThat(residuals.size()).isEqualTo(570);
    Minimum fit = Minimizer.leastSquares(residuals).solve();
    assertThat(fit.converged()).isTrue();
    assertThat(fit.value())
        .isLessThan(
            study
                .residuals(TensorExpr.of(study.truth().toTensor()))
                .square()
                .sum()
                .evaluate()
                .value());
    assertThat(fit.unidentified()).anyMatch(line -> line.startsWith("demand: od"));
  }

  @Test
  void aDoubtInOneFactorIsNotLaidOnTheOthers() {
    Axis k = Axis.range("component", 1, 1);
    CpTensor truth =
        CpTensor.of(
            new double[] {1},
            Tensor.of(new double[] {1, 2, 3}, Axis.of("day", 3), k),
            Tensor.of(new double[] {4, 1}, Axis.of("class", "car", "truck"), k));
    FactorParameter<CpTensor> model = Parameter.of("demand", truth);
    TensorExpr carUnits =
        model.contract(Tensor.of(new double[] {1, 2}, truth.axis("class")), "class");
    assertThat(
            Minimizer.leastSquares(carUnits.residuals(carUnits.value(), 1))
                .solve()
                .unidentified()
                .stream()
                .map(line -> line.split(" at ", -1)[0]))
        .containsExactly("demand: class", "demand: size");
  }
}
