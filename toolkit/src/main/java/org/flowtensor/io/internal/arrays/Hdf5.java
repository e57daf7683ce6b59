package org.flowtensor.io.internal.arrays;

import io.jhdf.api.Dataset;
import io.jhdf.exceptions.UnsupportedHdfException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.util.Arrays;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;

/** What the readers of HDF5 files share. */
final class Hdf5 {
  private Hdf5() {}

  /** A data set's numbers, in row-major order. One that was never written holds its fill value. */
  static double[] numbers(Dataset data) {
    int cells =
        StoredArray.cells(
            "an array", Arrays.stream(data.getDimensions()).asDoubleStream().toArray());
    if (data.isEmpty()) {
      return Vectors.filled(
          cells, data.getFillValue() instanceof Number fill ? fill.doubleValue() : 0);
    }
    Object flat = data.getDataFlat();
    return flat instanceof double[] doubles
        ? doubles
        : Vectors.of(cells, i -> ((Number) Array.get(flat, i)).doubleValue());
  }

  /**
   * The libraries meet a damaged file with whatever exception is at hand, and trust its lengths.
   *
   * @throws InputException if the file only uses a part of HDF5 that cannot be read here
   */
  static IOException damage(Throwable fault) {
    for (Throwable cause = fault; cause != null; cause = cause.getCause()) {
      String message = String.valueOf(cause.getMessage());
      if (cause instanceof UnsupportedHdfException || message.contains("filter")) {
        throw new InputException(
            (message.contains("layout message version")
                    ? "it has the layout of HDF5 2.0"
                    : "it uses a feature of HDF5 (" + message + ")")
                + ", which cannot be read here. Save it with zlib for an earlier HDF5, as with"
                + " h5py's libver='earliest'.",
            fault);
      }
    }
    return new IOException(fault.toString(), fault);
  }
}
