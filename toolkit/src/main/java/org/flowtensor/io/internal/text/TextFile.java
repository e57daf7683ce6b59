package org.flowtensor.io.internal.text;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipFile;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Memory;

/** Reads a text file in whatever encoding it was saved, with every line end as {@code \n}. */
public final class TextFile {
  private static final long MAX_BYTES = 1L << 30;

  private static final int LONGEST_LINE = 1 << 24;
  private static final int BLOCK = 1 << 20;

  /** The bytes, the decoder's characters and the text are all held at once. */
  private static final int COPIES = 5;

  private TextFile() {}

  /** Adds a note if the encoding had to be guessed. */
  public static String read(Path file, List<String> notes) {
    byte[] bytes;
    try {
      if (Files.isDirectory(file)) {
        throw new InputException(file + " is a folder; name a file.");
      }
      bytes = bytes(file);
    } catch (IOException e) {
      throw unreadable(file, e);
    }
    String text = cleaned(file, decode(bytes, file, notes));
    if (text.isBlank()) {
      throw new InputException(file + ", line 1: the file is empty. Save or download it again.");
    }
    return text;
  }

  static InputException unreadable(Path file, IOException e) {
    return new InputException(
        file + ": cannot be read (" + AtomicFiles.reason(e) + "). Check the path.", e);
  }

  static String cleaned(Path file, String text) {
    if (text.indexOf('\0') >= 0) {
      throw new InputException(
          file
              + " is not a text file; if it is a workbook or an archive, save or unpack it as"
              + " text.");
    }
    return text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', '\n')
        .replace("\uFEFF", "")
        .replace("\u001A", "")
        .replace('\u00A0', ' ')
        .replace('\u202F', ' ');
  }

  /** Reads block by block, so that a file beyond a limit is refused before it fills the heap. */
  private static byte[] bytes(Path file) throws IOException {
    long size = Files.size(file);
    try (ZipFile zip = isZip(file) ? new ZipFile(file.toFile()) : null;
        InputStream raw = Files.newInputStream(file);
        InputStream in = zip != null ? onlyEntry(file, zip) : unpacked(raw)) {
      boolean packed = zip != null || in instanceof GZIPInputStream;
      var all = new ByteArrayOutputStream();
      int line = 1;
      int run = 0;
      for (byte[] block = in.readNBytes(BLOCK); block.length > 0; block = in.readNBytes(BLOCK)) {
        for (byte each : block) {
          if (run > LONGEST_LINE) {
            break;
          }
          line += each == '\n' ? 1 : 0;
          run = each == '\n' || each == '\r' ? 0 : run + 1;
        }
        long read = (long) all.size() + block.length;
        if (run > LONGEST_LINE) {
          throw error(
              file,
              line,
              "the line is longer than 16 MiB, the limit. Save one record on each line.");
        }
        if (Math.max(size, read) > MAX_BYTES) {
          throw new InputException(
              file + " is larger than 1 GiB, the limit for a text file; split it.");
        }
        if (packed && read > BLOCK + 100 * size) {
          throw new InputException(
              file + " unpacks to over 100 times its size. If it is sound, unpack it yourself.");
        }
        if (read > LONGEST_LINE + BLOCK) {
          Memory.require(file + ", as text,", (COPIES - 2.0) * Math.max(size, read), "Split it.");
        }
        all.write(block);
      }
      Memory.require(file + ", as text,", (COPIES - 1.0) * all.size(), "Split it.");
      return all.toByteArray();
    }
  }

  static InputStream unpacked(InputStream bytes) throws IOException {
    var in = new PushbackInputStream(bytes, 2);
    byte[] start = in.readNBytes(2);
    in.unread(start);
    return Arrays.equals(start, new byte[] {0x1f, (byte) 0x8b}) ? new GZIPInputStream(in) : in;
  }

  static boolean isZip(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(".zip");
  }

  /** The hidden files that macOS adds do not count. */
  static InputStream onlyEntry(Path file, ZipFile zip) throws IOException {
    var entries =
        zip.stream()
            .filter(entry -> !entry.isDirectory() && !entry.getName().matches("(.*/)?\\.[^/]*"))
            .toList();
    if (entries.size() != 1) {
      throw new InputException(
          file + " holds " + entries.size() + " files; unpack it, and name one.");
    }
    return zip.getInputStream(entries.get(0));
  }

  private static String decode(byte[] bytes, Path file, List<String> notes) {
    Optional<Charset> wide = utf16(bytes);
    if (wide.isPresent()) {
      return new String(bytes, wide.get());
    }
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      notes.add(
          file.getFileName()
              + " is not UTF-8 and was read as Windows-1252; if names look wrong, save it as"
              + " UTF-8.");
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }

  /** The error for a fault on one line. */
  public static InputException error(Object file, int line, String message) {
    return new InputException(file + ", line " + line + ": " + message);
  }

  /** A user's text cut short enough to quote in a message. */
  public static String quote(String text) {
    return "'" + (text.length() > 40 ? text.substring(0, 40) + "…" : text).replace('\n', ' ') + "'";
  }

  /** The kind of UTF-16 that a file's first two bytes show, if any. */
  static Optional<Charset> utf16(byte[] start) {
    if (start.length < 2) {
      return Optional.empty();
    }
    if ((start[0] == (byte) 0xFF && start[1] == (byte) 0xFE) || (start[0] != 0 && start[1] == 0)) {
      return Optional.of(StandardCharsets.UTF_16LE);
    }
    boolean bigEndian =
        (start[0] == (byte) 0xFE && start[1] == (byte) 0xFF) || (start[0] == 0 && start[1] != 0);
    return bigEndian ? Optional.of(StandardCharsets.UTF_16BE) : Optional.empty();
  }

  /** The folder's files whose names match, in order of name. */
  public static List<Path> matching(Path folder, Pattern name) {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(
              file -> {
                String own = String.valueOf(file.getFileName());
                return !own.startsWith(".") && name.matcher(own).matches();
              })
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new InputException(
          folder + ": cannot be listed (" + AtomicFiles.reason(e) + "). Check the path.", e);
    }
  }
}
