package org.flowtensor.choice.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.internal.table.TableRows;
import tech.tablesaw.columns.Column;

/**
 * A {@link ChoiceTable} as arrays by case, checked against a model. One person's cases are
 * together.
 */
public final class Sample {
  final List<Specification.Alternative> alternatives;

  /** For each case, a row that stands for it. */
  public final TableRows cases;

  /** By alternative: its row in each case. */
  final List<TableRows> rows = new ArrayList<>();

  /** By alternative and case, 1 or 0. */
  public final double[][] available;

  public final double[] weights;

  /** Each case's alternative; empty for a forecast. */
  final int[] chosen;

  /** Each person's first case, and then the number of cases. */
  public final int[] firstCase;

  public final List<String> notes = new ArrayList<>();
  private final ChoiceTable.Layout layout;
  private final Map<String, Integer> byLabel = new HashMap<>();

  /** For a forecast, the choices made and the panel are not read. */
  public Sample(Specification model, ChoiceTable choices, boolean forecast) {
    layout = choices.layout();
    var kept = new TableRows(choices.table(), choices.keptRows(), "");
    List<int[]> groups = withoutDropped(kept, groups(kept), choices.dropped());
    if (groups.isEmpty()) {
      throw new InputException(
          "No choice is left in the table; check its rows and the conditions.");
    }
    alternatives = alternatives(model, kept, groups, choices.dropped());
    firstCase =
        forecast || layout.person().isEmpty()
            ? IntStream.rangeClosed(0, groups.size()).toArray()
            : byPerson(kept, groups);
    int[] first = groups.stream().mapToInt(group -> kept.row(group[0])).toArray();
    cases = new TableRows(choices.table(), first, "");
    int[][] rowOf = layout.isWide() ? new int[0][] : rowsByAlternative(kept, groups);
    available = new double[alternatives.size()][];
    for (int j = 0; j < available.length; j++) {
      Specification.Alternative each = alternatives.get(j);
      var own =
          new TableRows(choices.table(), layout.isWide() ? first : rowOf[j], "_" + each.name());
      rows.add(own);
      boolean dropped =
          choices.dropped().contains(each.name()) || choices.dropped().contains(each.code());
      double[] flag =
          own.finite(
              model.expand(model.availability.getOrDefault(each.name(), Formula.of(1))),
              at -> own.row(at) >= 0,
              "the availability of " + each.name());
      available[j] =
          Vectors.of(flag.length, at -> !dropped && own.row(at) >= 0 && flag[at] != 0 ? 1 : 0);
    }
    weights = cases.amounts(layout.weight(), "the weight");
    chosen = forecast ? new int[0] : chosen(kept, groups);
    check(kept, groups);
    if (kept.size() < choices.table().rowCount()) {
      notes.add(
          "The conditions keep "
              + Text.number(kept.size())
              + " of "
              + Text.count(choices.table().rowCount(), "row")
              + ".");
    }
  }

  public int size() {
    return cases.size();
  }

  boolean isWide() {
    return layout.isWide();
  }

  public int people() {
    return firstCase.length - 1;
  }

  public List<String> names() {
    return alternatives.stream().map(Specification.Alternative::name).toList();
  }

  public int indexOf(String alternative) {
    if (!names().contains(alternative)) {
      throw Checks.unknown("alternative", alternative, names());
    }
    return names().indexOf(alternative);
  }

  /** Each case's positions among the kept rows. */
  private List<int[]> groups(TableRows kept) {
    if (layout.isWide()) {
      return IntStream.range(0, kept.size()).mapToObj(at -> new int[] {at}).toList();
    }
    Column<?> column = kept.column(layout.situation());
    return grouped(kept.size(), at -> kept.label(column, at));
  }

  private static List<int[]> grouped(int count, IntFunction<String> label) {
    Map<String, IntStream.Builder> groups = new LinkedHashMap<>();
    for (int at = 0; at < count; at++) {
      groups.computeIfAbsent(label.apply(at), key -> IntStream.builder()).add(at);
    }
    return groups.values().stream().map(group -> group.build().toArray()).toList();
  }

  private List<int[]> withoutDropped(TableRows kept, List<int[]> groups, List<String> dropped) {
    String name = layout.isWide() ? layout.choice() : layout.alternative();
    if (dropped.isEmpty() || name.isEmpty()) {
      return new ArrayList<>(groups);
    }
    Column<?> column = kept.column(name);
    Set<String> seen = new LinkedHashSet<>();
    IntStream.range(0, kept.size()).forEach(at -> seen.add(kept.label(column, at)));
    for (String label : dropped) {
      if (!seen.contains(label)) {
        throw Checks.unknown(name, label, seen);
      }
    }
    double[] taken = layout.isWide() ? Vectors.filled(kept.size(), 1) : taken(kept);
    IntPredicate out = at -> dropped.contains(kept.label(column, at));
    List<int[]> left = new ArrayList<>();
    for (int[] group : groups) {
      int[] rest = Arrays.stream(group).filter(out.negate()).toArray();
      if (rest.length > 0 && Arrays.stream(group).filter(out).allMatch(at -> taken[at] == 0)) {
        left.add(rest);
      }
    }
    notes.add(
        "Left out with "
            + String.join(", ", dropped)
            + ": "
            + Text.count(groups.size() - left.size(), "choice")
            + ".");
    return left;
  }

  private double[] taken(TableRows kept) {
    return layout.choice().isEmpty()
        ? new double[kept.size()]
        : kept.finite(Formula.named(layout.choice()), at -> true, "the choice");
  }

  /** Those of the model; or, if it lists none, those of a long table. */
  private List<Specification.Alternative> alternatives(
      Specification model, TableRows kept, List<int[]> groups, List<String> dropped) {
    List<Specification.Alternative> all = model.alternatives;
    if (all.isEmpty() && !layout.isWide()) {
      Column<?> column = kept.column(layout.alternative());
      all =
          groups.stream()
              .flatMapToInt(Arrays::stream)
              .mapToObj(at -> kept.label(column, at))
              .distinct()
              .filter(label -> !dropped.contains(label))
              .map(label -> new Specification.Alternative(label, label, Formula.of(0)))
              .toList();
    }
    if (all.size() < 2) {
      throw new InputException(
          "A choice needs two alternatives or more; add them with alternative(name, utility).");
    }
    for (int j = 0; j < all.size(); j++) {
      byLabel.putIfAbsent(all.get(j).name(), j);
      byLabel.put(all.get(j).code(), j);
    }
    return all;
  }

  /** Sorts the cases by person, and returns where each person starts. */
  private int[] byPerson(TableRows kept, List<int[]> groups) {
    Column<?> column = kept.column(layout.person());
    List<int[]> unsorted = List.copyOf(groups);
    List<int[]> people = grouped(groups.size(), n -> kept.label(column, unsorted.get(n)[0]));
    groups.clear();
    int[] first = new int[people.size() + 1];
    for (int p = 0; p < people.size(); p++) {
      Arrays.stream(people.get(p)).forEach(n -> groups.add(unsorted.get(n)));
      first[p + 1] = groups.size();
    }
    return first;
  }

  private int[][] rowsByAlternative(TableRows kept, List<int[]> groups) {
    int[][] rowOf = new int[alternatives.size()][groups.size()];
    Stream.of(rowOf).forEach(row -> Arrays.fill(row, -1));
    Column<?> column = kept.column(layout.alternative());
    for (int n = 0; n < groups.size(); n++) {
      for (int at : groups.get(n)) {
        int j = alternativeIn(kept, column, at);
        if (rowOf[j][n] >= 0) {
          throw kept.error(
              at,
              "this case already has "
                  + names().get(j)
                  + ", in row "
                  + rowOf[j][n]
                  + ". Remove one, or give each choice its own "
                  + layout.situation()
                  + ".");
        }
        rowOf[j][n] = kept.row(at);
      }
    }
    return rowOf;
  }

  private int alternativeIn(TableRows kept, Column<?> column, int at) {
    String label = kept.label(column, at);
    Integer j = byLabel.get(label);
    if (j == null) {
      throw kept.error(
          at,
          column.name()
              + " is '"
              + label
              + "', but the alternatives are "
              + alternatives.stream()
                  .map(a -> a.name() + (a.code().equals(a.name()) ? "" : " (" + a.code() + ")"))
                  .collect(Collectors.joining(", "))
              + ". Add it to the model, or leave it out with without(\""
              + label
              + "\").");
    }
    return j;
  }

  private int[] chosen(TableRows kept, List<int[]> groups) {
    if (layout.choice().isEmpty()) {
      throw new InputException(
          "A fit needs the choices made; name their column in Choices.wide or Choices.longForm.");
    }
    Column<?> column = kept.column(layout.isWide() ? layout.choice() : layout.alternative());
    double[] taken = layout.isWide() ? Vectors.filled(kept.size(), 1) : taken(kept);
    int[] found = new int[groups.size()];
    for (int n = 0; n < found.length; n++) {
      int count = 0;
      for (int at : groups.get(n)) {
        if (taken[at] != 0 && taken[at] != 1) {
          throw kept.error(
              at,
              layout.choice()
                  + " is "
                  + Text.exact(taken[at])
                  + "; it must be 1 for the chosen alternative, and else 0.");
        }
        if (taken[at] == 1) {
          found[n] = alternativeIn(kept, column, at);
          count++;
        }
      }
      if (count != 1) {
        throw cases.error(
            n,
            "this case has "
                + Text.count(count, "chosen row")
                + "; it needs one. To drop an alternative and those who chose it, use"
                + " without(name).");
      }
    }
    return found;
  }

  private void check(TableRows kept, List<int[]> groups) {
    double[] options = Vectors.total(available);
    double[] byRow = layout.isWide() ? weights : kept.values(layout.weight());
    for (int n = 0; n < size(); n++) {
      if (chosen.length > 0 && available[chosen[n]][n] == 0) {
        throw rows.get(chosen[n])
            .error(
                n,
                names().get(chosen[n])
                    + " was chosen, but is not available. Correct the row or the availability, or"
                    + " leave the row out with where(...).");
      }
      if (options[n] == 0) {
        throw cases.error(n, "no alternative is available. Leave the row out with where(...).");
      }
      for (int at : layout.isWide() ? new int[0] : groups.get(n)) {
        if (byRow[at] != weights[n]) {
          throw kept.error(
              at,
              "the weight differs from that in row "
                  + cases.row(n)
                  + "; give all rows of a case the same one.");
        }
      }
    }
    if (Vectors.sum(weights) == 0) {
      throw new InputException("All weights are 0; give some choices a positive weight.");
    }
  }

  /** Fails unless each person has one weight. */
  public void requireWeightsByPerson() {
    for (int p = 0; p < people(); p++) {
      for (int n = firstCase[p]; n < firstCase[p + 1]; n++) {
        if (weights[n] != weights[firstCase[p]]) {
          throw cases.error(
              n,
              "the weight differs from that in row "
                  + cases.row(firstCase[p])
                  + ". With random terms, give all choices of a person the same one.");
        }
      }
    }
  }

  /** The log-likelihood of equal shares among the available alternatives. */
  public double nullLogLikelihood() {
    double[] options = Vectors.total(available);
    return -Vectors.sum(Vectors.scaled(weights, n -> Math.log(options[n])));
  }
}
