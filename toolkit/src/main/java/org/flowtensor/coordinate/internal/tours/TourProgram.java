package org.flowtensor.coordinate.internal.tours;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.admm.Admm;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Coupling;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.linalg.internal.NormalEquations;
import org.flowtensor.optimize.internal.StopRule;

/**
 * The linear program over tours: each open request is served once or paid for, and no depot sends
 * more vehicles than it has. ADMM works on the tours that the prices have so far shown to be worth
 * it.
 */
public final class TourProgram {
  private static final double TOLERANCE = 1e-4;
  private static final double RELAXATION = 1.5;
  private static final int MOST_ROUNDS = 50;

  public final List<TourSearch.Tour> working;
  public final AdmmSolution solution;
  public final double[] amount;

  /** What serving each request is worth. */
  public final double[] worth;

  /** A lower bound over all the tours, valid at whatever prices ADMM reached. */
  public final double bound;

  public TourProgram(
      List<TourSearch.Tour> all,
      List<TourSearch.Tour> start,
      double[] open,
      double[] vehicles,
      double penalty,
      StopRule stop) {
    Set<TourSearch.Tour> chosen = Collections.newSetFromMap(new IdentityHashMap<>());
    working = new ArrayList<>(start);
    chosen.addAll(start);
    double[] right = DoubleStream.concat(Arrays.stream(open), Arrays.stream(vehicles)).toArray();
    double meanCost =
        Math.max(
            1e-6 * penalty,
            start.stream().mapToDouble(TourSearch.Tour::cost).average().orElse(penalty));
    for (int round = 1; ; round++) {
      int count = working.size();
      Block flows =
          Block.linear(
              "tours",
              Vectors.of(
                  count + right.length,
                  k -> k < count ? working.get(k).cost() : k < count + open.length ? penalty : 0));
      Block balance = balance(columns(open.length, right.length), right);
      AdmmSolution last =
          Admm.of(Coupling.agree(flows, balance).scaledBy(1))
              .rho(meanCost)
              .relaxation(RELAXATION)
              .tolerance(TOLERANCE)
              .maxIterations(stop.maxIterations())
              .timeLimit(StopRule.timeLeft())
              .progress(stop.listener())
              .solve();
      double[] multipliers = ((Balanced) last.answer(balance)).multipliers;
      double[] prices = Vectors.of(open.length, r -> Math.min(penalty, -multipliers[r]));
      double[] rent = Arrays.copyOfRange(multipliers, open.length, right.length);
      ToDoubleFunction<TourSearch.Tour> net =
          tour -> tour.cost() - tour.served().stream().mapToDouble(r -> prices[r]).sum();
      List<TourSearch.Tour> wanted =
          all.stream()
              .filter(
                  tour ->
                      !chosen.contains(tour)
                          && net.applyAsDouble(tour) + rent[tour.depot()] < -1e-4 * tour.cost())
              .sorted(
                  Comparator.comparingDouble(tour -> net.applyAsDouble(tour) + rent[tour.depot()]))
              .limit(3L * open.length)
              .toList();
      if (wanted.isEmpty() || round == MOST_ROUNDS) {
        double[] least = new double[vehicles.length];
        all.forEach(
            tour -> least[tour.depot()] = Math.min(least[tour.depot()], net.applyAsDouble(tour)));
        solution = last;
        amount = Arrays.copyOf(last.value(flows), count);
        worth = prices;
        bound =
            Vectors.dot(prices, open)
                + Vectors.dot(
                    least,
                    Arrays.stream(vehicles)
                        .map(each -> Math.min(each, Vectors.sum(open)))
                        .toArray());
        return;
      }
      working.addAll(wanted);
      chosen.addAll(wanted);
    }
  }

  /**
   * For each variable, the rows that it is in. After the tours come the unserved requests and the
   * idle vehicles.
   */
  private int[][] columns(int requests, int rows) {
    return Stream.concat(
            working.stream()
                .map(
                    tour ->
                        IntStream.concat(
                                tour.served().stream(), IntStream.of(requests + tour.depot()))
                            .toArray()),
            IntStream.range(0, rows).mapToObj(row -> new int[] {row}))
        .toArray(int[][]::new);
  }

  private record Balanced(double[] shared, double objective, double[] multipliers)
      implements Block.Answer {}

  /**
   * The block that projects onto the rows. There are few of them, so their Gram matrix is factored
   * once.
   */
  private static Block balance(int[][] columns, double[] right) {
    int rows = right.length;
    double[] gram = new double[rows * rows];
    Stream.of(columns)
        .forEach(
            column ->
                Arrays.stream(column)
                    .forEach(a -> Arrays.stream(column).forEach(b -> gram[a * rows + b]++)));
    var normal = new NormalEquations(gram, rows);
    SparseMatrix matrix = SparseMatrix.incidence(rows, columns);
    return Block.of(
        "balance",
        columns.length,
        (centre, weight, earlier) -> {
          double[] excess = Vectors.difference(matrix.transposeTimes(centre), right);
          normal.solveRows(excess);
          return new Balanced(
              Vectors.difference(centre, matrix.times(excess)),
              0,
              Vectors.scaled(excess, row -> weight[0]));
        });
  }
}
