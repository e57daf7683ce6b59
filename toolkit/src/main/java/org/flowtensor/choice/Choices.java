package org.flowtensor.choice;

import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.choice.internal.model.ChoiceTable;
import org.flowtensor.choice.internal.model.ChoiceTable.Layout;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Lists;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.internal.table.TableRows;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * A table of choices, with how to read it. Immutable: each setting returns a new one. The table is
 * not copied, so leave it unchanged while this is in use.
 *
 * <pre>{@code
 * Choices.wide(survey, "CHOICE").where("PURPOSE == 1").panel("ID")
 * Choices.longForm(survey, "case", "alt", "choice").without("bus")
 * }</pre>
 */
public final class Choices {
  final ChoiceTable data;

  private Choices(Table table, Layout layout, List<Formula> filters, List<String> dropped) {
    data = new ChoiceTable(table, layout, filters, dropped);
    Stream.of(layout.situation(), layout.alternative(), layout.choice(), layout.person())
        .filter(name -> !name.isEmpty())
        .forEach(new TableRows(table, new int[0], "")::column);
  }

  private static Choices of(Table table, String situation, String alternative, String choice) {
    return new Choices(
        table, new Layout(situation, alternative, choice, "", Formula.of(1)), List.of(), List.of());
  }

  /**
   * A row for each choice, with the chosen alternative's name or code in a column. In the utility
   * of {@code car}, the name {@code cost} means the column {@code cost_car} if there is one.
   *
   * @throws org.flowtensor.InputException if the table lacks a named column
   */
  public static Choices wide(Table table, String choiceColumn) {
    return of(table, "", "", choiceColumn);
  }

  /** A row for each choice that is yet to be made, for a forecast. */
  public static Choices wide(Table table) {
    return of(table, "", "", "");
  }

  /**
   * A row for each alternative of each case, with 1 or true in one column for the chosen one. An
   * alternative with no row is not available.
   *
   * @throws org.flowtensor.InputException if the table lacks a named column
   */
  public static Choices longForm(
      Table table, String caseColumn, String alternativeColumn, String chosenColumn) {
    return of(table, caseColumn, alternativeColumn, chosenColumn);
  }

  /**
   * A row for each alternative of each choice that is yet to be made, for a forecast.
   *
   * @throws org.flowtensor.InputException if the table lacks a named column
   */
  public static Choices longForm(Table table, String caseColumn, String alternativeColumn) {
    return of(table, caseColumn, alternativeColumn, "");
  }

  /** Keeps the rows for which a formula is not 0, as in {@code "PURPOSE == 1 && AGE < 6"}. */
  public Choices where(String condition) {
    return new Choices(
        data.table(),
        data.layout(),
        Lists.plus(data.filters(), Formula.parse(condition)),
        data.dropped());
  }

  /** Leaves out an alternative, given as the table spells it, and all who chose it. */
  public Choices without(String alternative) {
    return new Choices(
        data.table(),
        data.layout(),
        data.filters(),
        Lists.plus(data.dropped(), Ids.of(alternative)));
  }

  /**
   * Weighs each choice by a column or formula. Weights are used as they are, not rescaled. By
   * default each is 1.
   */
  public Choices weights(String formula) {
    return with(data.layout().person(), Formula.parse(formula));
  }

  /**
   * Names the column that tells people apart. One person's choices share their random terms, and
   * robust errors are clustered by person.
   *
   * @throws org.flowtensor.InputException if the table lacks a named column
   */
  public Choices panel(String personColumn) {
    return with(personColumn, data.layout().weight());
  }

  /** The same choices with a column changed, as in {@code with("fare", "1.1 * fare")}. */
  public Choices with(String column, String formula) {
    TableRows rows = TableRows.all(data.table());
    return with(rows.column(column).name(), rows.values(Formula.parse(formula)));
  }

  /** With a column replaced or added. */
  Choices with(String column, double[] values) {
    Table changed = Table.create(data.table().name());
    data.table().columns().stream()
        .filter(c -> !c.name().equalsIgnoreCase(column))
        .forEach(changed::addColumns);
    return new Choices(
        changed.addColumns(DoubleColumn.create(column, values)),
        data.layout(),
        data.filters(),
        data.dropped());
  }

  private Choices with(String person, Formula weight) {
    return new Choices(
        data.table(),
        new Layout(
            data.layout().situation(),
            data.layout().alternative(),
            data.layout().choice(),
            person,
            weight),
        data.filters(),
        data.dropped());
  }

  /** The rows that the conditions keep, as a table. */
  public Table table() {
    return data.table().rows(data.keptRows());
  }

  @Override
  public String toString() {
    return "Choices in "
        + Text.number(data.keptRows().length)
        + " of "
        + Text.count(data.table().rowCount(), "row")
        + (data.layout().isWide() ? ", wide" : ", long");
  }
}
