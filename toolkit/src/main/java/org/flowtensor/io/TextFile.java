package org.flowtensor.io;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;

/** Reads a text file in whatever encoding it was saved, with every line end as {@code \n}. */
final class TextFile {
  private static final long MAX_BYTES = 1L << 30;

  private TextFile() {}

  /** Adds a note if the encoding had to be guessed. */
  static String read(Path file, List<String> notes) {
    byte[] bytes;
    try {
      if (Files.isDirectory(file)) {
        throw new InputException(file + " is a folder; name a file.");
      }
      if (Files.size(file) > MAX_BYTES) {
        throw new InputException(
            file + " is larger than 1 GiB, the limit for a text file; split it.");
      }
      bytes = Files.readAllBytes(file);
      if (bytes.length > 2 && bytes[0] == 0x1f && bytes[1] == (byte) 0x8b) {
        bytes = unpacked(file, bytes);
      }
    } catch (IOException e) {
      throw new InputException(
          file + ": cannot be read (" + AtomicFiles.reason(e) + "). Check the path.", e);
    }
    String text = decode(bytes, file, notes);
    if (text.indexOf('\0') >= 0) {
      throw new InputException(
          file
              + " is not a text file; if it is a workbook or an archive, save or unpack it as"
              + " text.");
    }
    text =
        text.replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', '\n')
            .replace("\uFEFF", "")
            .replace("\u001A", "")
            .replace('\u00A0', ' ')
            .replace('\u202F', ' ');
    if (text.isBlank()) {
      throw new InputException(file + ", line 1: the file is empty. Save or download it again.");
    }
    return text;
  }

  private static byte[] unpacked(Path file, byte[] packed) throws IOException {
    int most = (int) Math.min(MAX_BYTES, (1 << 20) + 100L * packed.length);
    try (var in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
      byte[] bytes = in.readNBytes(most + 1);
      if (bytes.length > most) {
        throw new InputException(
            file
                + " unpacks to over 100 times its size, or over 1 GiB. If it is sound, unpack it"
                + " yourself.");
      }
      return bytes;
    }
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
  static InputException error(Object file, int line, String message) {
    return new InputException(file + ", line " + line + ": " + message);
  }

  /** A user's text cut short enough to quote in a message. */
  static String quote(String text) {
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
}
