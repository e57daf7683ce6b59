package org.flowtensor.io.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;

/** Names a network format that cannot be read, so that it is not taken for a damaged one. */
public final class OtherFormats {
  /**
   * Patterns for a file's name, a line break and its start; and what they mean. The first that fits
   * counts.
   */
  private static final List<List<String>> KNOWN =
      List.of(
          List.of(
              ".*\\.(osm|pbf)\\n.*|.*<osm[ >].*",
              "OpenStreetMap data. Turn it into GMNS with osm2gmns"),
          List.of(".*<net[ >].*", "a SUMO network"),
          List.of(".*(<network[ >]|matsim\\.org).*", "a MATSim network"),
          List.of(".*\\.(graph|x)ml(\\.gz)?\\n.*|[^\\n]*\\n.{0,3}<\\?xml.*", "XML"),
          List.of(".*\\$vision.*|.*\\.ver\\n.*", "a Visum file"),
          List.of(".*\\.(shp|dbf|shx)\\n.*", "a shapefile"),
          List.of(
              "[^\\n]*\\nsqlite format.*",
              "an SQLite database, such as a GeoPackage or an AequilibraE project"),
          List.of(".*\\.(geo)?json\\n.*", "JSON"),
          List.of(".*\\.xlsx?\\n.*", "a workbook"),
          List.of(".*\\.zip\\n.*", "an archive. Unpack it"),
          List.of(".*\\.(omx|h5)\\n.*", "a matrix file, which can only be the demand"));

  private OtherFormats() {}

  /** Fails if the file is of such a format. */
  public static void refuse(Path file) {
    String start;
    try (InputStream in = Files.newInputStream(file)) {
      start =
          (file.getFileName() + "\n" + new String(in.readNBytes(600), StandardCharsets.ISO_8859_1))
              .toLowerCase(Locale.ROOT);
    } catch (IOException e) {
      throw new InputException(
          file + ": cannot be read (" + AtomicFiles.reason(e) + "). Check the path.", e);
    }
    for (List<String> format : KNOWN) {
      if (start.matches("(?s)" + format.get(0))) {
        throw new InputException(
            file
                + " is "
                + format.get(1)
                + ". That format is not supported: a network must be GMNS (node.csv and link.csv)"
                + " or TNTP.");
      }
    }
  }
}
