package org.flowtensor.internal.store;

import java.lang.reflect.Constructor;

/**
 * Turns one type into named arrays and back. That of {@code X} is the class {@code XCodec} beside
 * it, which can so reach what is not public. A file never chooses the class.
 */
public interface Codec<T> {
  void write(T value, Archive out);

  T read(Archive in);

  @SuppressWarnings("unchecked")
  static <T> Codec<T> of(Class<T> type) {
    try {
      Constructor<?> constructor = Class.forName(type.getName() + "Codec").getDeclaredConstructor();
      constructor.setAccessible(true);
      return (Codec<T>) constructor.newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(type + " has no codec.", e);
    }
  }
}
