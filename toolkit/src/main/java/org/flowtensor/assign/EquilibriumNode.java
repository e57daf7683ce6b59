package org.flowtensor.assign;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.assign.internal.adjoint.Adjoint;
import org.flowtensor.assign.internal.adjoint.Linearization;
import org.flowtensor.chain.internal.LinkFunction;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Operation;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;
import org.jspecify.annotations.Nullable;

/**
 * An equilibrium as a node of the graph. Going forward it solves, warm-started; going back, one
 * adjoint solve gives the gradient by all its inputs, with travellers re-routing. Its inputs are
 * the scenario's values until a {@code with} method puts an expression in their place. Immutable.
 *
 * <pre>{@code
 * var toll = Parameter.of("toll", new double[links]).between(0, 5);
 * var loss = ue.node().with(LinkAttribute.TOLL, toll).totalTime();
 * }</pre>
 *
 * <p>Where a path is about to come into use or fall out of it, the equilibrium has a kink. The
 * gradient there is that of one of the smooth pieces that meet: the one in which the paths in use,
 * and equally cheap ones over links in use, stay equally cheap. It is as exact as the gap is small.
 */
public final class EquilibriumNode {
  private final Equilibrium base;
  private final @Nullable Expr demand;
  private final @Nullable Expr theta;
  private final Map<LinkAttribute, Expr> attributes;
  private final Expr packed;
  private final Expr linkFlow;
  private final Expr linkVehicles;
  private final Expr linkTime;
  private final Expr odTime;
  private final Expr odCost;

  EquilibriumNode(
      Equilibrium base,
      @Nullable Expr demand,
      @Nullable Expr theta,
      Map<LinkAttribute, Expr> attributes) {
    this.theta = theta;
    this.base = base;
    this.demand = demand;
    this.attributes = attributes;
    int links = base.scenario().network().links().size();
    int pairs = base.scenario().pairs().size();
    packed =
        Expr.of(
            "equilibrium",
            3 * links + 2 * pairs,
            this::solve,
            Stream.concat(
                    attributes.values().stream(), Stream.of(theta, demand).filter(Objects::nonNull))
                .toArray(Expr[]::new));
    linkFlow = packed.slice(0, links).named("f_L");
    linkVehicles = packed.slice(links, 2 * links).named("vehicles");
    linkTime = packed.slice(2 * links, 3 * links).named("t_L");
    odTime = packed.slice(3 * links, 3 * links + pairs).named("t_OD");
    odCost = packed.slice(3 * links + pairs, 3 * links + 2 * pairs).named("OD cost");
  }

  /** A node with these trips, one for each of the scenario's OD pairs. */
  public EquilibriumNode withDemand(Expr trips) {
    Checks.size("The demand " + trips, trips.size(), odTime.size(), "OD pairs");
    return new EquilibriumNode(base, trips, theta, attributes);
  }

  /** For a logit equilibrium: a node with this θ, one positive number per minute. */
  public EquilibriumNode withTheta(Expr perMinute) {
    if (!base.settings().logit.isOn()) {
      throw new InputException(
          "Only a logit equilibrium has a theta; solve with logit(theta) first.");
    }
    Checks.size("Theta " + perMinute, perMinute.size(), 1, "scales");
    return new EquilibriumNode(base, demand, perMinute, attributes);
  }

  /** A node with this attribute of the links: one for each link, or one number for all. */
  public EquilibriumNode with(LinkAttribute attribute, Expr values) {
    return new EquilibriumNode(
        base, demand, theta, LinkFunction.with(attributes, attribute, values, base.scenario()));
  }

  /** Each link's flow, in car units. */
  public Expr linkFlow() {
    return linkFlow;
  }

  /** Each link's vehicles, as a count would see them. */
  public Expr linkVehicles() {
    return linkVehicles;
  }

  /** Each link's travel time. */
  public Expr linkTime() {
    return linkTime;
  }

  /**
   * Each OD pair's mean travel time. Where a pair's paths differ in time, as under tolls, it
   * depends on path flows, which may not be unique.
   */
  public Expr odTime() {
    return odTime;
  }

  /** Each OD pair's {@link Equilibrium#odCost() cost}, which is always unique. */
  public Expr odCost() {
    return odCost;
  }

  /** The minutes that all vehicles travel. */
  public Expr totalTime() {
    return linkVehicles.dot(linkTime).named("total time");
  }

  /** The equilibrium at an evaluation's parameters, with its scenario, tables and maps. */
  public Equilibrium equilibrium(Evaluation at) {
    return ((Solved) at.step(packed)).result;
  }

  private Operation.Step solve(double[][] inputs, Operation.@Nullable Step earlier) {
    Equilibrium near = earlier instanceof Solved solved ? solved.result : base;
    Scenario scenario =
        demand == null ? near.scenario() : near.scenario().withTrips(inputs[inputs.length - 1]);
    int input = 0;
    for (LinkAttribute attribute : attributes.keySet()) {
      scenario = scenario.withValues(attribute, inputs[input++]);
    }
    Assignment start =
        (earlier == null ? firstAssignment() : near.assignment())
            .scenario(scenario)
            .progress(ProgressListener.SILENT);
    Equilibrium result;
    if (base.settings().logit.isOn() || near.settings().solver != Solver.GRADIENT_PROJECTION) {
      result = (theta == null ? start : start.logit(inputs[input][0])).solve();
    } else {
      result =
          scenario.equals(near.scenario()) && near.converged()
              ? near
              : start.follow(earlier instanceof Solved solved ? solved.state() : near.state());
    }
    if (!result.converged()) {
      throw new InputException(
          "The equilibrium did not converge: its gap is "
              + Text.number(result.gap())
              + " after "
              + Text.count(result.iterations(), "iteration")
              + ". Allow a larger gap or more iterations.");
    }
    return new Solved(result);
  }

  /**
   * A logit node must keep its paths to be smooth. Other solvers leave flow on dear paths, which
   * would pass for paths in use, so their results are no start.
   */
  private Assignment firstAssignment() {
    if (base.settings().logit.isOn()) {
      return base.assignment().paths(base.chain());
    }
    return base.settings().solver == Solver.GRADIENT_PROJECTION
        ? base.assignment()
        : base.assignment().cold().tight(Math.min(base.settings().stop.target(), 1e-10));
  }

  private final class Solved implements Operation.Step {
    final Equilibrium result;

    private final List<double[]> outputs;
    private final double[] value;
    private @Nullable SolverState state;
    private @Nullable Linearization linear;

    Solved(Equilibrium result) {
      this.result = result;

      outputs =
          List.of(
              result.linkFlow(),
              result.linkVehicles(),
              result.linkTime(),
              result.odTime(),
              result.odCost());
      value = Vectors.joined(outputs);
    }

    synchronized SolverState state() {
      if (state == null) {
        state = result.state().withTies(result.setup());
      }
      return state;
    }

    synchronized Linearization linear() {
      if (linear == null) {
        linear = new Linearization(state(), result.setup());
      }
      return linear;
    }

    @Override
    public double[] value() {
      return value;
    }

    @Override
    public void backward(double[] adjoint, double[] @Nullable [] inputAdjoints) {
      double[][] part = new double[outputs.size()][];
      for (int k = 0, from = 0; k < part.length; from += part[k++].length) {
        part[k] = Arrays.copyOfRange(adjoint, from, from + outputs.get(k).length);
      }
      var gradient =
          new Adjoint(linear(), new Adjoint.Seed(part[0], part[1], part[2], part[3], part[4]));
      List<LinkAttribute> varied = List.copyOf(attributes.keySet());
      for (int input = 0; input < inputAdjoints.length; input++) {
        double[] target = inputAdjoints[input];
        if (target != null) {
          Vectors.add(
              target,
              1,
              input < varied.size()
                  ? gradient.by(varied.get(input))
                  : theta != null && input == varied.size()
                      ? new double[] {gradient.byTheta()}
                      : gradient.byTrips());
        }
      }
    }
  }

  @Override
  public String toString() {
    return "The equilibrium of " + base.scenario().name() + " as a node of the graph";
  }
}
