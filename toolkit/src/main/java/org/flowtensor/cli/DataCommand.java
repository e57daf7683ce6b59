package org.flowtensor.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.flowtensor.InputException;
import org.flowtensor.io.Datasets;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** {@code ftt data}. */
@Command(name = "data", description = "Lists the catalog; 'data fetch NAME...' downloads sets.")
final class DataCommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "list|fetch",
      description = "What to do (default: list).")
  String action = "list";

  @Parameters(
      index = "1..*",
      paramLabel = "NAME",
      description = "The sets to fetch, or to list with licence and citation.")
  List<String> names = new ArrayList<>();

  @Mixin Reporter reporter = new Reporter();

  @Override
  public Integer call() {
    if (action.equals("fetch") && !names.isEmpty()) {
      names.forEach(name -> reporter.say(name + " is in " + Datasets.folder(name)));
    } else if (!action.equals("list")) {
      throw new InputException(
          "Use 'ftt data', 'ftt data list NAME...' or 'ftt data fetch NAME...'.");
    }
    names.forEach(Datasets::isAvailable);
    Table catalog = Datasets.catalog();
    List<Map<String, Object>> sets = new ArrayList<>();
    for (int row = 0; row < catalog.rowCount(); row++) {
      Map<String, Object> set = new LinkedHashMap<>();
      for (Column<?> column : catalog.columns()) {
        set.put(column.name(), column.get(row));
      }
      if (names.isEmpty() || names.contains(catalog.getString(row, "name"))) {
        sets.add(set);
        reporter.say(
            String.format(
                    Locale.ROOT,
                    "%-20s %-8s %-6s %s",
                    set.get("name"),
                    set.get("kind"),
                    catalog.booleanColumn("available").get(row) ? "here" : "absent",
                    set.get("description"))
                + (names.isEmpty()
                    ? ""
                    : "\n  Licence: " + set.get("licence") + "\n  Cite: " + set.get("citation")));
      }
    }
    reporter.printJson(Map.of("datasets", sets));
    return Main.DONE;
  }
}
