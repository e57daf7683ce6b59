package org.flowtensor.io.internal.arrays;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Text;

/**
 * NumPy's .npy format, versions 1 to 3, and .npz, which is a zip of such files. Nothing is
 * unpickled.
 */
public final class NpyFormat {
  private static final byte[] MAGIC = {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y'};
  private static final Pattern TYPE =
      Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"]([<>|=]?)([a-zA-Z])(\\d{0,6})[^'\"]*['\"]");
  private static final Pattern SHAPE =
      Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([\\dL,\\s]*)\\)");
  private static final Pattern FORTRAN = Pattern.compile("['\"]fortran_order['\"]\\s*:\\s*True");
  private static final int LONGEST_HEADER = 1 << 16;
  private static final int CHUNK = 1 << 16;

  private NpyFormat() {}

  public static StoredArray read(Path file) throws IOException {
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      return read(in, Files.size(file));
    }
  }

  /** Reads an array from a stream of this many bytes. */
  private static StoredArray read(InputStream in, long length) throws IOException {
    byte[] start = in.readNBytes(MAGIC.length + 2);
    if (start.length < MAGIC.length + 2
        || !Arrays.equals(start, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
      throw new InputException(
          "it does not start as a NumPy array does. Save it with numpy.save, or give it its true"
              + " ending.");
    }
    ByteBuffer field = bytes(in, start[MAGIC.length] == 1 ? 2 : 4, ByteOrder.LITTLE_ENDIAN);
    int headerLength = field.limit() == 2 ? field.getChar() : field.getInt();
    String header =
        headerLength < 0 || headerLength > LONGEST_HEADER
            ? ""
            : StandardCharsets.UTF_8
                .decode(bytes(in, headerLength, ByteOrder.BIG_ENDIAN))
                .toString();
    Matcher type = TYPE.matcher(header);
    Matcher claimed = SHAPE.matcher(header);
    if (!type.find() || !claimed.find()) {
      throw new InputException(
          "its header gives no plain type and shape. Save an array of numbers, not of records.");
    }
    String kind = type.group(2) + type.group(3);
    if (!kind.matches("f[248]|[iu][1248]|b1|[US]\\d+")) {
      throw new InputException(
          "its type is '" + kind + "', not real numbers. Convert it with astype(float).");
    }
    double[] shape =
        Pattern.compile("\\d+")
            .matcher(claimed.group(1))
            .results()
            .mapToDouble(size -> Double.parseDouble(size.group()))
            .toArray();
    int width = Integer.parseInt(type.group(3)) * (kind.startsWith("U") ? 4 : 1);
    int cells = StoredArray.cells("an array", shape);
    if ((double) cells * Math.max(1, width) > length) {
      throw new EOFException();
    }
    ByteOrder order = type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    int[] sizes = Arrays.stream(shape).mapToInt(size -> (int) size).toArray();
    if (kind.matches("[US].*")) {
      String utf32 = order.equals(ByteOrder.BIG_ENDIAN) ? "UTF-32BE" : "UTF-32LE";
      Charset charset = Charset.forName(kind.startsWith("U") ? utf32 : "UTF-8");
      return new StoredArray(sizes, new double[0], text(in, cells, width, charset), false);
    }
    double[] numbers = numbers(in, cells, kind, order);
    return FORTRAN.matcher(header).find()
        ? StoredArray.ofColumnMajor(numbers, sizes)
        : StoredArray.of(numbers, sizes);
  }

  /**
   * The arrays of an archive whose names pass a test. One that cannot be used gives its error when
   * asked for.
   */
  public static Map<String, Supplier<StoredArray>> readArchive(Path file, Predicate<String> wanted)
      throws IOException {
    Map<String, Supplier<StoredArray>> arrays = new LinkedHashMap<>();
    try (var zip = new ZipFile(file.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        String name = entry.getName().replaceFirst("\\.npy$", "");
        arrays.put(
            name,
            ArrayArchive.attempt(
                name,
                wanted,
                () -> {
                  try (var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
                    StoredArray array = read(in, entry.getSize());
                    if (in.read() >= 0 || in.getChecksum().getValue() != entry.getCrc()) {
                      throw new ZipException("the checksum of '" + name + "' is wrong");
                    }
                    return array;
                  }
                }));
      }
    }
    return arrays;
  }

  private static ByteBuffer bytes(InputStream in, int count, ByteOrder order) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException();
    }
    return ByteBuffer.wrap(bytes).order(order);
  }

  private static List<String> text(InputStream in, int count, int width, Charset charset)
      throws IOException {
    Memory.require(
        "an array of " + Text.count(count, "text"), count * (64.0 + width), "Save fewer.");
    List<String> text = new ArrayList<>();
    while (text.size() < count) {
      String padded = charset.decode(bytes(in, width, ByteOrder.BIG_ENDIAN)).toString();
      text.add(padded.indexOf(0) < 0 ? padded : padded.substring(0, padded.indexOf(0)));
    }
    return text;
  }

  private static double[] numbers(InputStream in, int count, String kind, ByteOrder order)
      throws IOException {
    ToDoubleFunction<ByteBuffer> next =
        switch (kind) {
          case "f8" -> ByteBuffer::getDouble;
          case "f4" -> ByteBuffer::getFloat;
          case "f2" -> buffer -> half(buffer.getChar());
          case "i8" -> buffer -> (double) buffer.getLong();
          case "i4" -> ByteBuffer::getInt;
          case "i2" -> ByteBuffer::getShort;
          case "i1" -> ByteBuffer::get;
          case "u8" -> buffer -> Double.parseDouble(Long.toUnsignedString(buffer.getLong()));
          case "u4" -> buffer -> (double) Integer.toUnsignedLong(buffer.getInt());
          case "u2" -> ByteBuffer::getChar;
          default -> buffer -> Byte.toUnsignedInt(buffer.get());
        };
    double[] numbers = new double[count];
    int at = 0;
    while (at < count) {
      ByteBuffer buffer = bytes(in, Math.min(CHUNK, count - at) * (kind.charAt(1) - '0'), order);
      while (buffer.hasRemaining()) {
        numbers[at++] = next.applyAsDouble(buffer);
      }
    }
    return numbers;
  }

  /** An IEEE 754 number of 16 bits. */
  private static double half(int bits) {
    int exponent = (bits >> 10) & 31;
    int fraction = bits & 1023;
    double size =
        exponent == 31
            ? (fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
            : Math.scalb((double) (exponent == 0 ? 2 * fraction : 1024 + fraction), exponent - 25);
    return bits >> 15 == 0 ? size : -size;
  }

  public static void write(StoredArray array, OutputStream out) throws IOException {
    int longest =
        array.text().stream()
            .mapToInt(text -> text.codePointCount(0, text.length()))
            .reduce(1, Math::max);
    String header =
        "{'descr': '<"
            + (array.isText() ? "U" + longest : array.whole() ? "i8" : "f8")
            + "', 'fortran_order': False, 'shape': ("
            + Arrays.stream(array.shape())
                .mapToObj(Integer::toString)
                .collect(Collectors.joining(", "))
            + (array.shape().length == 1 ? ",), }" : "), }");
    String padded = header + " ".repeat(63 - (MAGIC.length + 4 + header.length()) % 64) + "\n";
    out.write(MAGIC);
    out.write(new byte[] {1, 0, (byte) padded.length(), (byte) (padded.length() >> 8)});
    out.write(padded.getBytes(StandardCharsets.US_ASCII));
    for (String text : array.text()) {
      out.write(Arrays.copyOf(text.getBytes(Charset.forName("UTF-32LE")), 4 * longest));
    }
    ByteBuffer buffer = ByteBuffer.allocate(CHUNK).order(ByteOrder.LITTLE_ENDIAN);
    for (double number : array.numbers()) {
      buffer.putLong(array.whole() ? (long) number : Double.doubleToLongBits(number));
      if (!buffer.hasRemaining()) {
        out.write(buffer.array());
        buffer.clear();
      }
    }
    out.write(buffer.array(), 0, buffer.position());
  }

  /** Entries carry a fixed date, so that the same arrays give the same bytes. */
  public static void writeArchive(Map<String, StoredArray> arrays, OutputStream out)
      throws IOException {
    try (var zip = new ZipOutputStream(out)) {
      zip.setLevel(Deflater.BEST_SPEED);
      for (Map.Entry<String, StoredArray> array : arrays.entrySet()) {
        var entry = new ZipEntry(array.getKey() + ".npy");
        entry.setTimeLocal(LocalDate.of(2000, 1, 1).atStartOfDay());
        zip.putNextEntry(entry);
        write(array.getValue(), zip);
      }
    }
  }
}
