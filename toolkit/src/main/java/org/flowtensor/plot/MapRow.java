package org.flowtensor.plot;

import java.awt.Graphics2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.flowtensor.dynamic.DynamicFlows;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Network;

/** Maps of one network side by side, on one scale: inflow by width, and queues by colour. */
record MapRow(Network network, double[] minutes, List<NetworkMap.Bands> panels)
    implements Drawing.Painter {
  private static final int CAPTION = 18;

  static MapRow of(DynamicFlows flows, double... minutes) {
    Checks.atLeast("The number of times", minutes.length, 1);
    List<double[]> queues = Arrays.stream(minutes).mapToObj(flows::linkQueueAt).toList();
    double longest = queues.stream().mapToDouble(Vectors::largest).max().orElse(0);
    var scale = ColourScale.rising("queue (cars)", 0, Math.max(1, longest), longest);
    List<NetworkMap.Bands> panels = new ArrayList<>();
    for (int k = 0; k < minutes.length; k++) {
      double[] inflow = flows.linkInflowAt(minutes[k]);
      double[] queue = queues.get(k);
      // A link that is blocked has no inflow, and must still show.
      panels.add(
          new NetworkMap.Bands(
              Vectors.of(inflow.length, a -> Math.max(inflow[a], Math.min(1, queue[a]))),
              "inflow (cars/h)",
              queue,
              scale));
    }
    return new MapRow(flows.scenario().network(), minutes.clone(), panels);
  }

  Figure.Frame frame() {
    return new Figure.Frame(
        "", Math.min(1100, 260 * minutes.length + ColourScale.BAR_SPACE + 12), 350);
  }

  @Override
  public void draw(Graphics2D g, int width, int height) {
    int keys = ColourScale.BAR_SPACE + 12;
    int each = (width - keys) / minutes.length;
    List<MapPainter> painters =
        panels.stream()
            .map(
                bands ->
                    new MapPainter(
                        network,
                        bands,
                        new NetworkMap.View(Map.of(), new double[0]),
                        each + keys,
                        height - CAPTION))
            .toList();
    MapPainter.shareWidths(painters);
    for (int k = 0; k < minutes.length; k++) {
      Theme.text(g, "minute " + Text.number(minutes[k]), Theme.LABEL, (k + 0.5) * each, 12, 0.5);
      g.translate(k * each, CAPTION);
      painters.get(k).drawRoads(g);
      if (k + 1 == minutes.length) {
        painters.get(k).drawKeys(g);
      }
      g.translate(-k * each, -CAPTION);
    }
  }
}
