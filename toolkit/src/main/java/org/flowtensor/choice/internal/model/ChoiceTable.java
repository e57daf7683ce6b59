package org.flowtensor.choice.internal.model;

import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.internal.table.TableRows;
import tech.tablesaw.api.Table;

/** A table of choices, with how to read it and which rows and alternatives to leave out. */
public record ChoiceTable(Table table, Layout layout, List<Formula> filters, List<String> dropped) {
  /** Column names; empty where there is none. A wide table has no case column. */
  public record Layout(
      String situation, String alternative, String choice, String person, Formula weight) {
    public boolean isWide() {
      return situation.isEmpty();
    }
  }

  public int[] keptRows() {
    int[] kept = IntStream.range(0, table.rowCount()).toArray();
    for (Formula filter : filters) {
      var rows = new TableRows(table, kept, "");
      double[] holds = rows.finite(filter, at -> true, "the condition");
      kept = IntStream.range(0, holds.length).filter(at -> holds[at] != 0).map(rows::row).toArray();
    }
    return kept;
  }
}
