package org.flowtensor.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.assign.Assignment;
import org.flowtensor.network.Scenario;

/** Small folders for tests. In a file's text, a bar stands for a line break. */
final class Folders {
  /** Two roads of 10 + 0.1 x and 15 + 0.1 x minutes; 100 cars split 75 to 25, and take 1,750. */
  static final String ROADS = roads("", "", "");

  static final String TRIPS = trips(100);

  private Folders() {}

  /** The two roads with more columns. Each text starts with a comma. */
  static String roads(String header, String first, String second) {
    return "link_id,from_node_id,to_node_id,length,lanes,capacity,vdf_fftt,vdf_alpha,vdf_beta"
        + header
        + "|a,1,2,1,1,100,10,1,1"
        + first
        + "|b,1,2,1,1,150,15,1,1"
        + second;
  }

  static String trips(double count) {
    return "o_zone_id,d_zone_id,volume|1,2," + count;
  }

  /** A new folder with the roads and the trips, and then these names and texts. */
  static Path of(Path parent, String... files) {
    try {
      Path folder = Files.createTempDirectory(parent, "net");
      List<String> all =
          Stream.concat(Stream.of("link.csv", ROADS, "demand.csv", TRIPS), Stream.of(files))
              .toList();
      for (int k = 0; k < all.size(); k += 2) {
        Files.writeString(folder.resolve(all.get(k)), all.get(k + 1).replace('|', '\n') + "\n");
      }
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static double total(Scenario scenario) {
    return Assignment.of(scenario).gap(1e-13).solve().totalTime();
  }
}
