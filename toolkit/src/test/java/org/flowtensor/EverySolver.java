package org.flowtensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.flowtensor.admm.Admm;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Coupling;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.choice.ChoiceModel;
import org.flowtensor.choice.Choices;
import org.flowtensor.choice.RecursiveLogit;
import org.flowtensor.coordinate.DemandLearning;
import org.flowtensor.coordinate.DemandSupply;
import org.flowtensor.coordinate.PassengerVehicle;
import org.flowtensor.coordinate.Request;
import org.flowtensor.coordinate.VehicleAssignment;
import org.flowtensor.decompose.Completion;
import org.flowtensor.decompose.Cp;
import org.flowtensor.decompose.TensorRing;
import org.flowtensor.decompose.TensorTrain;
import org.flowtensor.decompose.Tucker;
import org.flowtensor.dynamic.DynamicAssignment;
import org.flowtensor.dynamic.QueueCalibration;
import org.flowtensor.dynamic.StateEstimation;
import org.flowtensor.estimate.BehaviourEstimation;
import org.flowtensor.estimate.LayeredEstimation;
import org.flowtensor.estimate.Observation;
import org.flowtensor.estimate.OdEstimation;
import org.flowtensor.experiment.Sweep;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.FixedPoint;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.network.Zone;
import org.flowtensor.pipeline.Pipeline;
import org.flowtensor.policy.CapacityBudget;
import org.flowtensor.policy.CapacityLimits;
import org.flowtensor.policy.LinkClosures;
import org.flowtensor.policy.Tolls;
import org.flowtensor.rotation.Rotation;
import org.flowtensor.rotation.RotationAssignment;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * A small problem for each public solver, with a check of its answer that does not use that solver.
 */
record EverySolver(Object builder, Function<Object, Object> run, Consumer<Object> check) {
  private static final Scenario CITY = Cases.grid(4, 1);
  private static final Links FIRST = Links.id("1");

  @SuppressWarnings("unchecked")
  private static <B, R> EverySolver of(B builder, Function<B, R> run, Consumer<R> check) {
    return new EverySolver(builder, own -> run.apply((B) own), result -> check.accept((R) result));
  }

  @Override
  public String toString() {
    return builder.getClass().getSimpleName();
  }

  static Stream<EverySolver> all() {
    return Stream.of(general(), onRoads(), withFeedback(), estimates(), tensors(), coordinated())
        .flatMap(own -> own);
  }

  /** Wardrop's condition, by the skims' own search. */
  private static void assertEquilibrium(Equilibrium found) {
    Table skims = found.skims();
    Map<String, Double> cost = new HashMap<>();
    skims.forEach(
        row ->
            cost.put(
                row.getString("o_zone_id") + " " + row.getString("d_zone_id"),
                row.getDouble("cost")));
    double least =
        found.scenario().pairs().table().stream()
            .mapToDouble(
                row ->
                    row.getDouble("volume")
                        * cost.get(row.getString("o_zone_id") + " " + row.getString("d_zone_id")))
            .sum();
    double paid =
        Vectors.dot(
            found.linkFlow(),
            Vectors.total(found.linkTime(), found.scenario().network().values(LinkAttribute.TOLL)));
    assertThat(least).isCloseTo(paid, within(1e-7 * paid));
  }

  private static double totalTime(Scenario scenario) {
    return Assignment.of(scenario).gap(1e-12).solve().totalTime();
  }

  private static Stream<EverySolver> general() {
    var x = Parameter.of("x", -1.2, 1);
    Expr valley =
        x.gather(1)
            .minus(x.gather(0).square())
            .square()
            .times(100)
            .plus(x.gather(0).minus(1).square());
    Block a =
        Block.quadratic(
            "a", new double[] {1}, new double[] {-4, -1}, new double[] {0}, new double[] {9});
    return Stream.of(
        of(
            Minimizer.of(valley).starts(3),
            Minimizer::solve,
            found -> assertThat(found.value(x)).containsExactly(new double[] {1, 1}, within(1e-4))),
        of(
            FixedPoint.of(new double[] {1}, v -> v.negate().exp()),
            FixedPoint::solve,
            found ->
                assertThat(Math.exp(-found.value()[0])).isCloseTo(found.value()[0], within(1e-8))),
        of(
            Admm.of(Coupling.agree(a, Block.l1("b", 2, 2))),
            Admm::solve,
            found -> assertThat(found.value(a)).containsExactly(new double[] {2, 0}, within(1e-5))),
        of(
            Sweep.over("n", 1, 2, 3),
            sweep -> sweep.run(trial -> Map.of("square", Math.pow(trial.number("n"), 2))),
            table ->
                assertThat(table.doubleColumn("square").asList()).containsExactly(1.0, 4.0, 9.0)));
  }

  private static Stream<EverySolver> onRoads() {
    Equilibrium ue = Assignment.of(CITY).gap(1e-12).solve();
    double limit = ue.linkFlow(FIRST) / 2;

    return Stream.of(
        of(Assignment.of(CITY), Assignment::solve, EverySolver::assertEquilibrium),
        of(
            CapacityLimits.of(CITY).limit(FIRST, limit),
            CapacityLimits::solve,
            found -> {
              assertEquilibrium(found.equilibrium());
              assertThat(found.equilibrium().linkFlow(FIRST)).isCloseTo(limit, within(1e-4));
            }),
        of(
            Tolls.of(Cases.nineNodes()).on(Links.id("5-7")).starts(4),
            Tolls::solve,
            plan ->
                Stream.of(-0.01, 0.01)
                    .forEach(
                        step ->
                            assertThat(
                                    totalTime(
                                        Cases.nineNodes()
                                            .withToll(
                                                Links.id("5-7"),
                                                Vectors.sum(plan.change()) + step)))
                                .isGreaterThan(plan.after().totalTime()))),
        of(
            CapacityBudget.of(CITY, 50),
            CapacityBudget::solve,
            plan -> {
              assertEquilibrium(plan.after());
              assertThat(Vectors.sum(plan.change())).isCloseTo(50, within(1e-6));
              assertThat(plan.after().totalTime())
                  .isLessThan(
                      totalTime(
                          CITY.edit(
                              Links.all(), link -> link.capacity(link.capacity() + 50.0 / 48))));
            }),
        of(
            LinkClosures.of(ue).on(FIRST),
            LinkClosures::rank,
            table ->
                assertThat(table.doubleColumn("cost").get(0))
                    .isCloseTo(totalTime(CITY.close(FIRST)) - ue.totalTime(), within(1e-4))),
        of(
            RotationAssignment.of(CITY, Rotation.days(1).group("all", 1).participation(1).build()),
            RotationAssignment::solve,
            found ->
                assertThat(found.chain(1).totalTime())
                    .isCloseTo(
                        Tolls.of(CITY).firstBest().solve().after().totalTime(), within(1e-4))));
  }

  private static Stream<EverySolver> withFeedback() {
    Scenario roads =
        Scenario.builder("Two")
            .centroids(1, 2, 3)
            .link(Link.of(1, 2).freeFlowTime(10).capacity(1000))
            .link(Link.of(1, 3).freeFlowTime(15).capacity(1500))
            .build();
    Table zones =
        Table.create(
            "zones",
            IntColumn.create("zone_id", 1, 2, 3),
            IntColumn.create("homes", 3000, 0, 0),
            IntColumn.create("jobs", 0, 1, 2));
    ChoiceModel modes =
        ChoiceModel.of().alternative("car", "-car_time").alternative("transit", "-transit_time");
    Table pairs =
        Table.create(
            "pairs",
            IntColumn.create("o_zone_id", 1, 1),
            IntColumn.create("d_zone_id", 2, 3),
            IntColumn.create("transit_time", 200, 200));
    return Stream.of(
        of(
            DynamicAssignment.of(CITY).pointQueues().departures(15, 0.3).gap(0.02),
            DynamicAssignment::solve,
            found ->
                assertThat(found.flows().totalTime())
                    .isLessThan(
                        DynamicAssignment.of(CITY)
                            .pointQueues()
                            .departures(15, 0.3)
                            .load()
                            .totalTime())),
        of(
            Pipeline.of(roads, zones)
                .generation("homes")
                .distribution("jobs", 0.5)
                .modeChoice(modes, pairs),
            Pipeline::solve,
            found -> {
              double[] time = found.equilibrium().linkTime();
              assertThat(found.trips()[0] / found.trips()[1])
                  .isCloseTo(Math.exp(-0.5 * (time[0] - time[1])) / 2, within(1e-6));
            }));
  }

  private static Stream<EverySolver> estimates() {
    FlowChain paths = Assignment.of(CITY).logit(0.5).solve().chain();
    double count = 1.2 * paths.linkFlow()[0];
    Observation seen = Observation.count(FIRST, count).deviation(1);
    Table survey = Table.create("survey", StringColumn.create("mode", "car", "car", "car", "bus"));
    Network two =
        Scenario.builder("Two")
            .link(Link.of(1, 2).freeFlowTime(1))
            .link(Link.of(1, 3).freeFlowTime(1))
            .link(Link.of(3, 2).freeFlowTime(1))
            .build()
            .network();
    Table probes =
        Table.create(
            Tables.text("vehicle", 60, i -> "v" + i % 6),
            Tables.numbers("time", 60, i -> 5 * i),
            Tables.numbers("position", 60, i -> 97 * i % 1000),
            Tables.numbers("speed", 60, i -> 10 + 97 * i % 1000 / 100.0));
    double[] loads =
        Arrays.stream(paths.linkFlow()).map(flow -> flow > 50 ? flow : Double.NaN).toArray();
    return Stream.of(
        of(
            OdEstimation.of(CITY).observe(seen),
            OdEstimation::solve,
            found ->
                assertThat(Assignment.of(found.scenario()).solve().linkFlow(FIRST))
                    .isCloseTo(count, within(1.0))),
        of(
            LayeredEstimation.of(paths).observe(seen),
            LayeredEstimation::solve,
            found -> assertThat(found.chain().linkFlow()[0]).isCloseTo(count, within(1.0))),
        of(
            BehaviourEstimation.of(paths).observe(seen),
            BehaviourEstimation::solve,
            found ->
                assertThat(found.equilibrium().chain().linkFlow()[0])
                    .isCloseTo(count, within(1.0))),
        of(
            DemandLearning.of(paths)
                .features(paths.odTime())
                .survey(paths.odFlow(), 0.2)
                .counts(loads, 0.02),
            DemandLearning::solve,
            found -> assertThat(found.trips()).containsExactly(paths.odFlow(), within(20.0))),
        of(
            ChoiceModel.of("asc").alternative("car", "asc").alternative("bus", "0"),
            model -> model.fit(Choices.wide(survey, "mode")),
            found -> assertThat(found.predict().share("car")).isCloseTo(0.75, within(1e-6))),
        of(
            RecursiveLogit.of(two)
                .attribute("time", new double[] {1, 1, 1}, -0.1)
                .observe(75, 1, 2)
                .observe(25, 1, 3, 2),
            RecursiveLogit::fit,
            found ->
                assertThat(found.logLikelihood())
                    .isCloseTo(75 * Math.log(0.75) + 25 * Math.log(0.25), within(1e-8))),
        of(
            StateEstimation.of(0, 1000).probes(probes),
            StateEstimation::solve,
            found -> assertThat(found.speedAt(500, 150)).isCloseTo(15, within(0.5))));
  }

  private static Stream<EverySolver> tensors() {
    Tensor whole = Tensors.planted(1, 2, 8, 7, 6).toTensor();
    Consumer<Tensor> isWhole =
        found -> assertThat(found.minus(whole).norm()).isLessThan(1e-2 * whole.norm());
    return Stream.of(
        of(Cp.of(whole).rank(2), Cp::fit, model -> isWhole.accept(model.toTensor())),
        of(
            Tucker.of(Tensors.noisy(whole, 1e-3, 1)).ranks(2),
            Tucker::fit,
            model -> isWhole.accept(model.toTensor())),
        of(
            TensorTrain.of(whole).ranks(2),
            TensorTrain::fit,
            model -> isWhole.accept(model.toTensor())),
        of(
            TensorRing.of(whole).ranks(1, 2, 2),
            TensorRing::fit,
            model -> isWhole.accept(model.toTensor())),
        of(
            Completion.of(whole.hideAtRandom(0.1, 1)),
            Completion::fit,
            model -> isWhole.accept(model.toTensor())));
  }

  private static Stream<EverySolver> coordinated() {
    Scenario town = SyntheticCity.ofSize(8).generate();
    List<Zone> zones = town.network().zones();
    var ride = new Request("first", zones.get(0).id(), zones.get(5).id(), 2, 10, 15, 40);
    return Stream.of(
        of(
            PassengerVehicle.of(CITY).freeFlow().seats(40).vehicleCostPerMinute(6),
            PassengerVehicle::solve,
            plan ->
                assertThat(
                        Vectors.difference(
                            Vectors.scaled(plan.vehicles(), a -> 40), plan.passengers()))
                    .satisfies(
                        room -> assertThat(Arrays.stream(room)).allMatch(each -> each > -1e-6))),
        of(
            VehicleAssignment.of(town, List.of(ride)).depot(zones.get(1).id(), 3, 4),
            VehicleAssignment::solve,
            plan -> assertThat(plan.unserved()).isEmpty()),
        of(
            DemandSupply.of(CITY).transitCost(8).theta(0.3),
            DemandSupply::solve,
            split -> {
              double[] cost = split.equilibrium().odCost();
              assertThat(split.carTrips())
                  .containsExactly(
                      Vectors.scaled(
                          CITY.pairs().trips(), pair -> 1 / (1 + Math.exp(0.3 * (cost[pair] - 8)))),
                      within(0.05));
            }));
  }

  /** This one needs public data. */
  static EverySolver queues() {
    return of(
        QueueCalibration.of(Datasets.detectors(Cases.available("qvdf-i10"))).speedLimit(70),
        QueueCalibration::fit,
        fit -> assertThat(fit.speedDensity("84").capacity()).isCloseTo(1816.5, within(5.0)));
  }
}
