package org.flowtensor.coordinate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.admm.Admm;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Coupling;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.optimize.internal.StopRule;

/**
 * The linear program over tours: each open request is served once or paid for, and no depot sends
 * more vehicles than it has. ADMM works on the tours that the prices have so far shown to be worth
 * it.
 */
final class TourProgram {
  private static final double TOLERANCE = 1e-5;
  private static final int MOST_ROUNDS = 50;

  final List<TourSearch.Tour> working;
  final AdmmSolution solution;
  final double[] amount;

  /** What serving each request is worth. */
  final double[] worth;

  /** A lower bound over all the tours, valid at whatever prices ADMM reached. */
  final double bound;

  TourProgram(
      List<TourSearch.Tour> all,
      List<TourSearch.Tour> start,
      double[] open,
      double[] vehicles,
      double penalty,
      StopRule stop) {
    Set<TourSearch.Tour> chosen = Collections.newSetFromMap(new IdentityHashMap<>());
    working = new ArrayList<>(start);
    chosen.addAll(start);
    for (int round = 1; ; round++) {
      int count = working.size();
      Block flows =
          Block.linear(
              "tours",
              Vectors.of(count + open.length, k -> k < count ? working.get(k).cost() : penalty));
      Coupling served =
          Coupling.named("requests")
              .plus(
                  flows,
                  matrix(open.length, open.length, tour -> tour.served().stream(), open.length))
              .equalTo(open);
      Coupling fleet =
          Coupling.named("depots")
              .plus(
                  flows,
                  matrix(vehicles.length, open.length, tour -> IntStream.of(tour.depot()), 0))
              .atMost(vehicles);
      AdmmSolution last =
          Admm.of(served, fleet)
              .tolerance(TOLERANCE)
              .maxIterations(stop.maxIterations())
              .progress(stop.listener())
              .solve();
      double[] prices =
          Arrays.stream(last.prices(served)).map(price -> Math.min(penalty, -price)).toArray();
      double[] rent = last.prices(fleet);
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
   * A column of ones for each tour; then one for each request left unserved, of which the first
   * {@code diagonal} have a one in their own row.
   */
  private SparseMatrix matrix(
      int rows, int requests, Function<TourSearch.Tour, IntStream> ones, int diagonal) {
    List<int[]> columns =
        Stream.concat(
                working.stream().map(ones), IntStream.range(0, diagonal).mapToObj(IntStream::of))
            .map(IntStream::toArray)
            .toList();
    int[] row = columns.stream().flatMapToInt(Arrays::stream).toArray();
    int[] column =
        IntStream.range(0, columns.size())
            .flatMap(k -> Arrays.stream(columns.get(k)).map(each -> k))
            .toArray();
    return SparseMatrix.of(
        rows, working.size() + requests, row, column, Vectors.filled(row.length, 1));
  }
}
