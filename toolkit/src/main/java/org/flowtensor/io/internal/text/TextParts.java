package org.flowtensor.io.internal.text;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.zip.ZipFile;
import org.flowtensor.InputException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table whose column names are not known: whole, or in parts and then null, so that a file
 * need not fit in memory.
 */
public final class TextParts implements Supplier<@Nullable TextTable> {
  /** About the characters of one part. */
  static final int PART = 1 << 21;

  private final Path file;
  private final TableOptions options;
  private final StringBuilder rest = new StringBuilder();
  private @Nullable ZipFile zip;
  private @Nullable Reader in;
  private @Nullable HeaderGuess guess;
  private char decimalMark;
  private @Nullable TextTable last;
  private int line = 1;
  private boolean ended;

  public TextParts(Path file, TableOptions options) {
    this.file = file;
    this.options = options;
    decimalMark = options.decimalMark();
  }

  public static TextTable whole(Path file, TableOptions options, List<String> notes) {
    return new TextParts(file, options).table(CsvText.read(file, options.sheet(), notes), notes);
  }

  private TextTable table(String text, List<String> notes) {
    boolean first = guess == null;
    if (guess == null) {
      guess = HeaderGuess.of(file, text);
    }
    var reader = new CsvRows(file, text, guess.delimiter(), line);
    for (CsvRows.Row row = first ? reader.next() : null;
        row != null && row.line() < guess.header().line();
        row = reader.next()) {
      notes.add("Line " + row.line() + ", above the header, was skipped.");
    }
    decimalMark = last == null ? decimalMark : last.decimalMark();
    last =
        TextTable.below(file, guess.header(), reader, guess.delimiter(), Headers.AS_WRITTEN)
            .with(options, decimalMark);
    line = reader.line();
    return last;
  }

  @Override
  public @Nullable TextTable get() {
    if (ended) {
      return null;
    }
    try {
      if (in == null) {
        if (!Files.isRegularFile(file)
            || CsvText.isConverted(file)
            || !options.sheet().isEmpty()
            || Files.size(file) < PART / 20) {
          ended = true;
          return whole(file, options, new ArrayList<>());
        }
        in = open();
      }
      return table(TextFile.cleaned(file, nextLines(in)), new ArrayList<>());
    } catch (CharacterCodingException e) {
      ended = true;
      throw new InputException(
          file + " is not UTF-8, which reading in parts needs. Save it as UTF-8, or read it whole.",
          e);
    } catch (IOException e) {
      ended = true;
      throw TextFile.unreadable(file, e);
    } catch (InputException e) {
      ended = true;
      throw e;
    } finally {
      closeIfEnded();
    }
  }

  private Reader open() throws IOException {
    zip = TextFile.isZip(file) ? new ZipFile(file.toFile()) : null;
    InputStream bytes =
        new BufferedInputStream(
            zip == null
                ? TextFile.unpacked(Files.newInputStream(file))
                : TextFile.onlyEntry(file, zip));
    bytes.mark(2);
    byte[] start = bytes.readNBytes(2);
    bytes.reset();
    return new InputStreamReader(
        bytes, TextFile.utf16(start).orElse(StandardCharsets.UTF_8).newDecoder());
  }

  private String nextLines(Reader reader) throws IOException {
    char[] block = new char[1 << 16];
    while (rest.length() < PART && !ended) {
      int read = reader.read(block);
      ended = read < 0;
      rest.append(block, 0, Math.max(read, 0));
    }
    int end = ended ? rest.length() : lastLineEnd();
    if (end == 0 && !ended) {
      throw TextFile.error(
          file, line, "the row is too long, or a quotation mark is never closed. Mend the row.");
    }
    String lines = rest.substring(0, end);
    rest.delete(0, end);
    return lines;
  }

  /** Where the last whole row ends. A quotation mark opens only the start of a field. */
  private int lastLineEnd() {
    int end = 0;
    boolean quoted = false;
    boolean mayOpen = true;
    for (int i = 0; i + 1 < rest.length(); i++) {
      char c = rest.charAt(i);
      if (c == '"' && (quoted || mayOpen)) {
        quoted = !quoted;
        mayOpen = true;
      } else if (!quoted && c != ' ' && c != '\uFEFF') {
        mayOpen = ",;|\t\r\n".indexOf(c) >= 0;
        char next = rest.charAt(i + 1);
        end = c == '\n' || (c == '\r' && next != '\n' && next != '\r') ? i + 1 : end;
      }
    }
    return end;
  }

  private void closeIfEnded() {
    try {
      if (ended && in != null) {
        in.close();
      }
      if (ended && zip != null) {
        zip.close();
      }
    } catch (IOException e) {
      throw TextFile.unreadable(file, e);
    }
  }
}
