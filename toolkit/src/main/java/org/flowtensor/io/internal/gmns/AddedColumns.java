package org.flowtensor.io.internal.gmns;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.flowtensor.internal.Lists;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.internal.text.Headers;
import org.flowtensor.io.internal.text.TextTable;
import tech.tablesaw.api.Table;

/** Keeps the columns that a user has added to a folder of ours, when it is written again. */
final class AddedColumns {
  /** What tells a row from the others, in whichever table has these columns. */
  private static final List<String> KEYS =
      List.of(
          "node_id",
          "from_node_id",
          "to_node_id",
          "ib_link_id",
          "ob_link_id",
          "class",
          "mode_type");

  /** Ours, though not always written. */
  private static final String OWN = "original_link_id|toll_m\\d+x";

  /** The reader has taken these in, so under their own names they would act a second time. */
  private static final String READ =
      "allowed_uses|toll_.*|vdf_toll.+|restricted_turn_nodes|(vdf_)?free_speed_(mph|raw)|travel_time|free_flow_time|vdf_a|vdf_preload1?|(vdf|bpr)_plf1|vdf_peak_load_factor";

  private AddedColumns() {}

  /** Adds to a new table the further columns of the file that it will replace. */
  static void carry(Path file, Table fresh) {
    if (!Files.exists(file)) {
      return;
    }
    TextTable old =
        TextTable.read(file, new ArrayList<>(), fresh.columnNames().toArray(String[]::new));
    List<String> own = fresh.columnNames().stream().map(Headers::key).toList();
    List<String> keys =
        KEYS.stream().filter(key -> own.contains(key) && old.keys().contains(key)).toList();
    int id = old.column("original_link_id", "link_id");
    String freshId = own.contains("original_link_id") ? "original_link_id" : "link_id";
    Map<List<String>, Deque<Integer>> rows = new HashMap<>();
    for (int row = 0; row < old.size(); row++) {
      int r = row;
      rows.computeIfAbsent(
              Lists.plus(
                  keys.stream().map(key -> old.optionalId(r, old.column(key))).toList(),
                  old.optionalId(r, id)),
              key -> new ArrayDeque<>())
          .add(row);
    }
    int[] source = new int[fresh.rowCount()];
    for (int row = 0; row < source.length; row++) {
      int r = row;
      Deque<Integer> same =
          rows.get(
              Lists.plus(
                  keys.stream().map(key -> fresh.column(key).getString(r)).toList(),
                  id < 0 ? "" : fresh.column(freshId).getString(r)));
      source[row] = same == null || same.isEmpty() ? -1 : same.remove();
    }
    for (int column = 0; column < old.width(); column++) {
      int c = column;
      String key = old.keys().get(c);
      String name = (own.contains("link_id") && key.matches(READ) ? "former_" : "") + old.name(c);
      if (!key.isEmpty()
          && !own.contains(key)
          && !key.matches(OWN)
          && !fresh.containsColumn(name)) {
        fresh.addColumns(
            Tables.text(
                name, source.length, row -> source[row] < 0 ? "" : old.text(source[row], c)));
      }
    }
  }
}
