package org.flowtensor.io.internal.catalog;

import java.nio.file.Path;
import org.flowtensor.dynamic.DetectorData;
import org.flowtensor.io.TableFiles;
import tech.tablesaw.api.Table;

/** Reads the catalog's detector and probe records into the columns that {@code dynamic} takes. */
public final class PublicTraffic {
  public static final String I10 = "qvdf-i10";
  public static final String I880 = "mobile-century";
  private static final double MPH = 0.44704;

  private PublicTraffic() {}

  /** I-10's speeds stay in miles an hour; I-880's become metres a second. */
  public static DetectorData detectors(String name, Path folder) {
    if (name.equals(I10)) {
      Table raw = TableFiles.read(folder.resolve("corridor_measurement_I10.csv.gz"));
      return DetectorData.of(
          Table.create(
              name,
              raw.column("link_id").setName("detector"),
              raw.column("date"),
              raw.numberColumn("time_minutes").multiply(60).setName("time"),
              raw.column("volume").setName("count"),
              raw.column("speed"),
              raw.column("lanes")));
    }
    Table raw = TableFiles.read(folder.resolve("loop.csv"));
    return DetectorData.of(
        Table.create(
            name,
            raw.column("Postmile (Abs)").setName("detector"),
            raw.column("t_start").setName("time"),
            raw.column("count"),
            raw.numberColumn("speed_mph").multiply(MPH).setName("speed"),
            raw.column("location").setName("position")));
  }

  /** The file's column {@code speed_mph} is in fact in metres a second. */
  public static Table probes(Path folder) {
    Table raw = TableFiles.read(folder.resolve("gps.csv"));
    return Table.create(
        I880,
        raw.column("veh_id").setName("vehicle"),
        raw.column("time"),
        raw.column("pos").setName("position"),
        raw.column("speed_mph").copy().setName("speed"));
  }
}
