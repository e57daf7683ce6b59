package org.flowtensor.io.internal.parquet;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;
import org.jspecify.annotations.Nullable;

/** The pages of one column in one row group, unpacked one at a time. */
final class Pages implements PageReader {
  private final ColumnMetaData column;
  private final ByteArrayInputStream in;
  private @Nullable DictionaryPage dictionary;

  Pages(ColumnMetaData column, byte[] bytes) throws IOException {
    this.column = column;
    in = new ByteArrayInputStream(bytes);
    PageHeader first = Util.readPageHeader(in);
    if (first.isSetDictionary_page_header()) {
      if (first.getDictionary_page_header().getNum_values() > first.getUncompressed_page_size()) {
        throw new IOException("a dictionary has more entries than bytes");
      }
      dictionary =
          new DictionaryPage(
              unpacked(first, 0),
              first.getDictionary_page_header().getNum_values(),
              Encoding.valueOf(first.getDictionary_page_header().getEncoding().name()));
    } else {
      in.reset();
    }
  }

  @Override
  public @Nullable DictionaryPage readDictionaryPage() {
    return dictionary;
  }

  @Override
  public long getTotalValueCount() {
    return column.getNum_values();
  }

  @Override
  public DataPage readPage() {
    try {
      PageHeader page = Util.readPageHeader(in);
      if (page.isSetData_page_header_v2()) {
        return secondVersion(page);
      }
      DataPageHeader header = page.getData_page_header();
      return new DataPageV1(
          unpacked(page, 0),
          header.getNum_values(),
          page.getUncompressed_page_size(),
          null,
          Encoding.valueOf(header.getRepetition_level_encoding().name()),
          Encoding.valueOf(header.getDefinition_level_encoding().name()),
          Encoding.valueOf(header.getEncoding().name()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Its levels are never packed. */
  private DataPage secondVersion(PageHeader page) throws IOException {
    DataPageHeaderV2 header = page.getData_page_header_v2();
    byte[] repetition = in.readNBytes(header.getRepetition_levels_byte_length());
    byte[] definition = in.readNBytes(header.getDefinition_levels_byte_length());
    int levels = repetition.length + definition.length;
    return DataPageV2.uncompressed(
        header.getNum_rows(),
        header.getNum_nulls(),
        header.getNum_values(),
        BytesInput.from(repetition),
        BytesInput.from(definition),
        Encoding.valueOf(header.getEncoding().name()),
        header.isIs_compressed()
            ? unpacked(page, levels)
            : BytesInput.from(in.readNBytes(page.getCompressed_page_size() - levels)),
        null);
  }

  private BytesInput unpacked(PageHeader page, int skipped) throws IOException {
    byte[] packed = in.readNBytes(page.getCompressed_page_size() - skipped);
    int size = page.getUncompressed_page_size() - skipped;
    Memory.require("A page of Parquet", size, "Save it with smaller pages.");
    return BytesInput.from(
        packed.length == 0
            ? packed
            : switch (column.getCodec()) {
              case UNCOMPRESSED -> packed;
              case GZIP -> new GZIPInputStream(new ByteArrayInputStream(packed)).readNBytes(size);
              case SNAPPY -> through(new SnappyDecompressor(), packed, size);
              case ZSTD -> through(new ZstdDecompressor(), packed, size);
              case LZ4_RAW -> through(new Lz4Decompressor(), packed, size);
              default ->
                  throw new InputException(
                      "it is packed with "
                          + column.getCodec()
                          + ", which is not read. Save it with snappy, zstd or gzip.");
            });
  }

  private static byte[] through(Decompressor codec, byte[] packed, int size) throws IOException {
    byte[] plain = new byte[size];
    if (codec.decompress(packed, 0, packed.length, plain, 0, size) != size) {
      throw new IOException("a page is cut short");
    }
    return plain;
  }
}
