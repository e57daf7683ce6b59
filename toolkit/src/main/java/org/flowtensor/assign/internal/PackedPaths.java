package org.flowtensor.assign.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.SparseMatrix;

/**
 * The matrix {@code A} of a fixed set of paths, with each stretch of road that several paths share
 * stored once. Neighbouring pieces that recur are joined, round after round (Larsson and Moffat's
 * Re-Pair). On a road network a product then has about a tenth of the terms. Immutable.
 */
public final class PackedPaths {
  private static final int LEAST_USES = 3;
  private static final int ROUNDS = 16;

  /** Each path's OD pair. */
  public final int[] pair;

  /** Pieces under this number are links; each later one is two earlier ones. */
  private final int links;

  private final int[] halves;
  private final SparseMatrix pieces;

  /** Two neighbouring pieces. */
  private static final class Join {
    int uses;
    int piece = -1;
  }

  PackedPaths(PathStore paths, int links) {
    this.links = links;
    pair = paths.pairOfRow();
    int[][] rows = paths.rows();
    List<Integer> made = new ArrayList<>();
    for (int round = 0, before = -1; round < ROUNDS && made.size() > before; round++) {
      Workers.checkInterrupt();
      before = made.size();
      Map<Long, Join> known = new HashMap<>();
      Join[][] joins = Stream.of(rows).map(row -> joins(row, known)).toArray(Join[][]::new);
      Arrays.setAll(rows, p -> joined(rows[p], joins[p], made));
    }
    halves = made.stream().mapToInt(piece -> piece).toArray();
    pieces = SparseMatrix.incidence(links + halves.length / 2, rows);
  }

  private static Join[] joins(int[] row, Map<Long, Join> known) {
    var joins = new Join[Math.max(0, row.length - 1)];
    for (int i = 0; i < joins.length; i++) {
      // An odd factor keeps the keys distinct, and spreads their hash codes.
      joins[i] =
          known.computeIfAbsent(
              ((long) row[i] << 32 | row[i + 1]) * 0x9E3779B97F4A7C15L, key -> new Join());
      joins[i].uses++;
    }
    return joins;
  }

  /** Joins two pieces unless the second is used more often with the one after it. */
  private int[] joined(int[] row, Join[] joins, List<Integer> made) {
    int[] shorter = new int[row.length];
    int length = 0;
    int i = 0;
    while (i < row.length) {
      if (i < joins.length
          && joins[i].uses >= LEAST_USES
          && (i + 1 == joins.length || joins[i].uses >= joins[i + 1].uses)) {
        if (joins[i].piece < 0) {
          joins[i].piece = links + made.size() / 2;
          made.addAll(List.of(row[i], row[i + 1]));
        }
        shorter[length++] = joins[i].piece;
        i += 2;
      } else {
        shorter[length++] = row[i++];
      }
    }
    return Arrays.copyOf(shorter, length);
  }

  /** {@code A x}: the sum along each path. */
  public double[] along(double[] byLink) {
    double[] byPiece = Arrays.copyOf(byLink, pieces.columns());
    for (int k = 0; k < halves.length / 2; k++) {
      byPiece[links + k] = byPiece[halves[2 * k]] + byPiece[halves[2 * k + 1]];
    }
    return pieces.times(byPiece);
  }

  /** {@code Aᵀ x}: the sum over the paths on each link. */
  public double[] load(double[] byPath) {
    double[] byPiece = pieces.transposeTimes(byPath);
    for (int k = halves.length / 2 - 1; k >= 0; k--) {
      byPiece[halves[2 * k]] += byPiece[links + k];
      byPiece[halves[2 * k + 1]] += byPiece[links + k];
    }
    return Arrays.copyOf(byPiece, links);
  }
}
