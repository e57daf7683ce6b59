package org.flowtensor.linalg.internal;

import java.util.Arrays;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.Pointer;

/** A buffer outside the heap. */
abstract class NativeDevice extends Device {
  private static final int STAGING = 1 << 16;

  NativeDevice(int length, boolean single) {
    super(length, single);
  }

  /** The buffer's start in the host's memory, brought up to date. */
  abstract Pointer onHost();

  @Override
  void upload(double[] values, int from, int count, int place) {
    if (single) {
      var target = new FloatPointer(onHost());
      float[] staged = new float[Math.min(count, STAGING)];
      for (long done = 0; done < count; done += staged.length) {
        int now = (int) Math.min(staged.length, count - done);
        for (int i = 0; i < now; i++) {
          staged[i] = (float) values[from + (int) done + i];
        }
        target.position(place + done).put(staged, 0, now);
      }
    } else {
      new DoublePointer(onHost()).position(place).put(values, from, count);
    }
  }

  @Override
  void download(double[] values) {
    if (single) {
      float[] staged = new float[values.length];
      new FloatPointer(onHost()).get(staged);
      Arrays.setAll(values, i -> staged[i]);
    } else {
      new DoublePointer(onHost()).get(values);
    }
  }
}
