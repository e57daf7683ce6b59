package org.flowtensor;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;

/**
 * The paper's study on Sioux Falls: a demand of rank 2 over od × class × period × day, to be found
 * from counts on 38 links in 3 periods of 5 days, with 5% noise.
 */
public record CountStudy(Equilibrium ue, Tensor counts, CpTensor truth, CpTensor start) {
  public static CountStudy of(long seed) {
    var random = new Random(seed);
    Scenario cars = Datasets.scenario("sioux-falls");
    Equilibrium ue =
        Assignment.of(
                cars.withClasses(
                    UserClass.of("car", cars.demand().scale(0.9)),
                    UserClass.of("truck", cars.demand().scale(0.05)).carUnits(2)))
            .gap(1e-12)
            .solve();
    Axis k = Axis.range("component", 1, 2);
    Tensor trips = ue.chain().demand().sum("class");
    Tensor od = Tensor.stack(k, trips, trips);
    Axis classes = Axis.of("class", "car", "truck");
    Axis period = Axis.of("period", "am", "noon", "pm");
    Axis day = Axis.range("day", 1, 5);
    double[] ones = {1, 1};
    CpTensor truth =
        CpTensor.of(
            ones,
            od.map(each -> each * Math.exp(0.3 * random.nextGaussian())),
            Tensor.of(new double[] {0.97, 0.85, 0.03, 0.15}, classes, k),
            Tensor.of(new double[] {0.7, 0.15, 0.15, 0.4, 0.5, 0.35}, period, k),
            Tensor.of(new double[] {1, 0.8, 1.05, 0.85, 1, 0.9, 1, 1, 0.8, 1.3}, day, k));
    Tensor flows = ue.node().withDemand(truth.toTensor()).linkFlow().value();
    List<String> links = new ArrayList<>(flows.axis("link").labels());
    Collections.shuffle(links, random);
    Tensor counts =
        flows
            .select("link", links.subList(0, 38))
            .map(each -> each * (1 + 0.05 * random.nextGaussian()));
    CpTensor start =
        CpTensor.of(
            ones,
            od,
            Tensor.of(new double[] {0.9, 0.9, 0.1, 0.1}, classes, k),
            Tensor.of(new double[] {0.5, 0.3, 0.3, 0.4, 0.4, 0.4}, period, k),
            Tensor.builder(day, k).build(cell -> 1));
    return new CountStudy(ue, counts, truth, start);
  }

  /** The residuals of the counts, through the equilibria of a demand. */
  public Expr residuals(TensorExpr demand) {
    return ue.node()
        .withDemand(demand)
        .linkFlow()
        .select("link", counts.axis("link").labels())
        .residuals(counts, counts.times(0.05));
  }
}
