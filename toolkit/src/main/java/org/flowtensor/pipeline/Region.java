package org.flowtensor.pipeline;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.choice.ChoiceModel;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.table.TableRows;
import org.flowtensor.network.Demand;
import org.flowtensor.network.Scenario;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.columns.Column;

/** A pipeline's tables as arrays, checked against each other and the network. */
final class Region {
  final Pipeline.Settings settings;
  final ChoiceModel modes;

  /** The roads, with every pair and no trips. */
  final Scenario roads;

  /** By row of the zones' table. */
  final double[] productions;

  final double[] sizes;

  /** By row of the pairs' table: the rows of its zones, and its position among the roads' pairs. */
  final int[] origin;

  final int[] destination;
  final int[] roadPair;

  Region(Pipeline.Settings settings) {
    this.settings = settings;
    modes = given(settings.modes, "modeChoice(model, pairs)");
    TableRows zones = TableRows.all(settings.zones);
    productions =
        zones.amounts(given(settings.productions, "generation(formula)"), "the generation");
    sizes = zones.amounts(given(settings.size, "distribution(size, eta)"), "the size");
    List<String> ids = labels(zones, "zone_id");
    Map<String, Integer> rowOf = new HashMap<>();
    for (String id : ids) {
      if (rowOf.putIfAbsent(id, rowOf.size()) != null) {
        throw zones.error(rowOf.size(), "zone " + id + " is listed twice; remove one row.");
      }
    }
    TableRows pairs = TableRows.all(settings.pairs);
    List<String> from = labels(pairs, "o_zone_id");
    List<String> to = labels(pairs, "d_zone_id");
    origin = rows(pairs, from, rowOf);
    destination = rows(pairs, to, rowOf);
    if (settings.roads.classes().size() > 1) {
      throw new InputException(
          settings.roads.name()
              + " has several classes, and a pipeline makes one. Keep one with withClasses.");
    }
    roads =
        settings.roads.withClasses(
            settings.roads.classes().get(0).demand(Demand.of(from, to, new double[from.size()])));
    roadPair = roadPairs(pairs, from, to);
    double[] reach = Vectors.sumByGroup(Vectors.gather(sizes, destination), origin, sizes.length);
    for (int zone = 0; zone < reach.length; zone++) {
      if (productions[zone] > 0 && reach[zone] == 0) {
        throw zones.error(
            zone,
            "zone "
                + ids.get(zone)
                + " makes trips, but no pair leads from it to a zone of positive size. Add one.");
      }
    }
  }

  private static <T> T given(@Nullable T step, String call) {
    if (step == null) {
      throw new InputException("The pipeline lacks a step; add " + call + ".");
    }
    return step;
  }

  private static List<String> labels(TableRows rows, String column) {
    Column<?> cells = rows.column(column);
    return IntStream.range(0, rows.size()).mapToObj(at -> rows.label(cells, at)).toList();
  }

  private static int[] rows(TableRows pairs, List<String> ids, Map<String, Integer> rowOf) {
    int[] rows = ids.stream().mapToInt(id -> rowOf.getOrDefault(id, -1)).toArray();
    for (int at = 0; at < rows.length; at++) {
      if (rows[at] < 0) {
        throw pairs.error(
            at,
            "zone "
                + ids.get(at)
                + " is not in the table of zones; add it there, or remove this row.");
      }
    }
    return rows;
  }

  private int[] roadPairs(TableRows pairs, List<String> from, List<String> to) {
    int[] position = new int[from.size()];
    var seen = new BitSet();
    for (int at = 0; at < position.length; at++) {
      String name = "zone " + from.get(at) + " to zone " + to.get(at);
      try {
        position[at] = roads.pairs().indexOf(from.get(at), to.get(at));
      } catch (InputException e) {
        throw pairs.error(
            at,
            "no road leads from "
                + name
                + ". Keep only pairs of two different zones that the network joins.");
      }
      if (seen.get(position[at])) {
        throw pairs.error(at, name + " is listed twice; remove one row.");
      }
      seen.set(position[at]);
    }
    return position;
  }
}
