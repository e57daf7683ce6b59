package org.flowtensor.plot;

import de.erichseifert.vectorgraphics2d.VectorGraphics2D;
import de.erichseifert.vectorgraphics2d.svg.SVGProcessor;
import de.erichseifert.vectorgraphics2d.util.PageSize;
import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2D;
import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2DFontTextDrawer;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.font.PDFont;
import org.apache.pdfbox.pdmodel.font.PDType0Font;
import org.flowtensor.internal.AtomicFiles;
import org.jspecify.annotations.Nullable;

/** Encodes a figure. Nothing that varies from run to run, such as a date, goes into the bytes. */
final class ImageFormats {

  private static final Pattern CLIP_ID = Pattern.compile("(?<=id=\"|url\\(#)clip-?\\d+");

  private ImageFormats() {}

  static byte[] png(Figure figure, double pixelsPerPoint) {
    var image =
        new BufferedImage(
            (int) Math.round(pixelsPerPoint * figure.width()),
            (int) Math.round(pixelsPerPoint * figure.height()),
            BufferedImage.TYPE_INT_RGB);
    Graphics2D g = image.createGraphics();
    g.scale(pixelsPerPoint, pixelsPerPoint);
    figure.paint(g);
    g.dispose();
    return bytes(out -> ImageIO.write(image, "png", out));
  }

  static byte[] svg(Figure figure) {
    var g = new VectorGraphics2D();
    figure.paint(g);
    var document =
        new SVGProcessor()
            .getDocument(g.getCommands(), new PageSize(0, 0, figure.width(), figure.height()));
    String svg = new String(bytes(document::writeTo), StandardCharsets.UTF_8);
    Map<String, String> ids = new HashMap<>();
    svg =
        CLIP_ID
            .matcher(svg)
            .replaceAll(id -> ids.computeIfAbsent(id.group(), key -> "clip" + ids.size()));
    // The library takes lengths for millimetres, and names Java's font, which browsers do not know.
    svg =
        svg.replaceFirst(
                "(?<=<svg)([^>]*?) height=\"[^\"]*\"", "$1 height=\"" + figure.height() + "pt\"")
            .replaceFirst(
                "(?<=<svg)([^>]*?) width=\"[^\"]*\"", "$1 width=\"" + figure.width() + "pt\"");
    // It also leaves out a font size of 12, which is its default but no browser's.
    return svg.replaceAll("font-family:&quot;[^&]*&quot;;?", "")
        .replaceFirst(
            "<svg",
            "<svg font-family=\"'Liberation Sans',Arial,Helvetica,sans-serif\" font-size=\"12px\"")
        .getBytes(StandardCharsets.UTF_8);
  }

  static byte[] pdf(Figure figure) {
    return bytes(
        out -> {
          try (var document = new PDDocument();
              var text = new EmbeddedText(document)) {
            var g = new PdfBoxGraphics2D(document, figure.width(), figure.height());
            g.setFontTextDrawer(text);
            figure.paint(g);
            g.dispose();
            var page = new PDPage(new PDRectangle(figure.width(), figure.height()));
            document.addPage(page);
            try (var content = new PDPageContentStream(document, page)) {
              content.drawForm(g.getXFormObject());
            }
            document.setDocumentId(0L);
            document.save(out);
          }
        });
  }

  /** Writes text in our own font as text, and leaves any other to be drawn as outlines. */
  private static final class EmbeddedText extends PdfBoxGraphics2DFontTextDrawer {
    private final PDFont own;

    EmbeddedText(PDDocument document) throws IOException {
      try (InputStream file = Lettering.fontFile()) {
        own = PDType0Font.load(document, file);
      }
    }

    @Override
    protected boolean hasDynamicFontMapping() {
      return true;
    }

    @Override
    protected @Nullable PDFont mapFont(Font font, IFontTextDrawerEnv env) {
      return Lettering.isOwn(font) ? own : null;
    }
  }

  private static byte[] bytes(AtomicFiles.Content content) {
    var out = new ByteArrayOutputStream();
    try {
      content.writeTo(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }
}
