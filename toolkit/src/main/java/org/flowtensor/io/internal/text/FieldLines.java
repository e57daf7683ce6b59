package org.flowtensor.io.internal.text;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;

/**
 * The lines of a large text file, gzipped or not, as fields between white space. It is read as a
 * stream, and blank lines and comments are skipped.
 */
public final class FieldLines implements AutoCloseable {
  private static final int LONGEST_LINE = 1 << 25;

  private final Path file;
  private final Reader in;
  private final char[] buffer = new char[1 << 16];
  private final StringBuilder text = new StringBuilder();
  private final Consumer<String> comments;
  private int at;
  private int end;
  private int line;
  private int previous;
  private int sinceField;

  public FieldLines(Path file, Consumer<String> comments) throws IOException {
    this.file = file;
    this.comments = comments;
    InputStream bytes = new BufferedInputStream(Files.newInputStream(file));
    try {
      bytes =
          Arrays.equals(peek(bytes), new byte[] {0x1f, (byte) 0x8b})
              ? new BufferedInputStream(new GZIPInputStream(bytes))
              : bytes;
      in = new InputStreamReader(bytes, TextFile.utf16(peek(bytes)).orElse(StandardCharsets.UTF_8));
    } catch (IOException e) {
      bytes.close();
      throw e;
    }
  }

  private static byte[] peek(InputStream bytes) throws IOException {
    bytes.mark(2);
    byte[] start = bytes.readNBytes(2);
    bytes.reset();
    return start;
  }

  /** The fields of the next line that has any; none at the end. */
  public List<String> next() throws IOException {
    List<String> fields = new ArrayList<>();
    sinceField = 0;
    while (fields.isEmpty() && readLine()) {
      int start = 0;
      for (int i = 0; i <= text.length(); i++) {
        char c = i < text.length() ? text.charAt(i) : ' ';
        if (c <= ' ' || c == '#' || c == '\u00A0' || c == '\uFEFF') {
          if (i > start) {
            fields.add(text.substring(start, i));
            if (fields.size() % (1 << 18) == 0) {
              Memory.require(
                  file + ", line " + line + ",",
                  64.0 * fields.size(),
                  "Put one cell on each line.");
            }
          }
          if (c == '#') {
            comments.accept(text.substring(i + 1).strip());
            break;
          }
          start = i + 1;
        }
      }
    }
    return fields;
  }

  /**
   * Takes the next line if it is plain: indices from 1 up to their limits, and then a finite
   * number, which it returns. Else it takes nothing and returns NaN, and {@link #next} must look at
   * the line.
   */
  public double nextCell(int[] indices, int[] limits) {
    int i = at + (previous == '\r' && at < end && buffer[at] == '\n' ? 1 : 0);
    for (int n = 0; n < indices.length; n++) {
      long index = 0;
      for (; i < end && buffer[i] >= '0' && buffer[i] <= '9' && index <= limits[n]; i++) {
        index = 10 * index + buffer[i] - '0';
      }
      if (index < 1 || index > limits[n] || i == end || (buffer[i] != ' ' && buffer[i] != '\t')) {
        return Double.NaN;
      }
      indices[n] = (int) index;
      i++;
    }
    int start = i;
    while (i < end
        && ((buffer[i] >= '+' && buffer[i] <= '9') || buffer[i] == 'e' || buffer[i] == 'E')) {
      i++;
    }
    if (i == end || (buffer[i] != '\n' && buffer[i] != '\r')) {
      return Double.NaN;
    }
    try {
      double value = JavaDoubleParser.parseDouble(buffer, start, i - start);
      if (Double.isFinite(value)) {
        previous = buffer[i];
        at = i + 1;
        line++;
        return value;
      }
      return Double.NaN;
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  private boolean readLine() throws IOException {
    text.setLength(0);
    line++;
    while (true) {
      if (at == end) {
        Workers.checkInterrupt();
        at = 0;
        end = Math.max(0, in.read(buffer));
        if (end == 0) {
          return !text.isEmpty();
        }
      }
      char c = buffer[at++];
      if (++sinceField > LONGEST_LINE) {
        throw error(
            "the line, with the blank ones before it, is longer than "
                + Text.number(LONGEST_LINE)
                + " characters. Put one cell on each line.");
      }
      boolean secondHalf = c == '\n' && previous == '\r';
      previous = c;
      if (c != '\n' && c != '\r') {
        text.append(c);
      } else if (!secondHalf) {
        return true;
      }
    }
  }

  public InputException error(String message) {
    return TextFile.error(file, line, message);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
