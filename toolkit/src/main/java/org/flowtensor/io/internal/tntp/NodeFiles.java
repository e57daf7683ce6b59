package org.flowtensor.io.internal.tntp;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.flowtensor.InputException;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.network.Node;

/**
 * Reads the coordinates that come with a TNTP network: rows of node, x and y, or GeoJSON points.
 */
final class NodeFiles {
  private NodeFiles() {}

  static Map<String, Node> read(Path path, List<String> notes) {
    String text = TextFile.read(path, notes);
    Map<String, Node> nodes = new HashMap<>();
    (text.stripLeading().startsWith("{") ? geoJson(path, text) : rows(new TntpFile(path, text)))
        .forEach(node -> nodes.put(node.id(), node));
    return nodes;
  }

  private static List<Node> rows(TntpFile file) {
    List<Node> nodes = new ArrayList<>();
    for (TntpFile.Line line : file.lines) {
      List<String> words = TntpFile.words(line.text());
      if (nodes.isEmpty() && Character.isLetter(line.text().charAt(0))) {
        continue;
      }
      if (words.size() < 3) {
        throw file.error(
            line, "expected a node, x and y. The file may be cut short; complete the row.");
      }
      nodes.add(
          new Node(
              Long.toString(file.id(line, "the node", words.get(0))),
              file.number(line, "x", words.get(1)),
              file.number(line, "y", words.get(2))));
    }
    return nodes;
  }

  private static List<Node> geoJson(Path path, String text) {
    List<Node> nodes = new ArrayList<>();
    try {
      for (JsonElement feature :
          member(JsonParser.parseString(text), "features").getAsJsonArray()) {
        JsonArray point = member(member(feature, "geometry"), "coordinates").getAsJsonArray();
        nodes.add(
            new Node(
                member(member(feature, "properties"), "id").getAsString(),
                point.get(0).getAsDouble(),
                point.get(1).getAsDouble()));
      }
      return nodes;
    } catch (JsonParseException
        | IllegalStateException
        | IllegalArgumentException
        | IndexOutOfBoundsException
        | UnsupportedOperationException e) {
      throw new InputException(
          path
              + ", feature "
              + (nodes.size() + 1)
              + ": not a GeoJSON point with the property 'id'. Repair the file, or remove it to do"
              + " without coordinates.",
          e);
    }
  }

  private static JsonElement member(JsonElement parent, String name) {
    JsonElement member = parent.getAsJsonObject().get(name);
    if (member == null) {
      throw new JsonParseException("no " + name);
    }
    return member;
  }
}
