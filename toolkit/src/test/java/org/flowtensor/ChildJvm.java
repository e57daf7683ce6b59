package org.flowtensor;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A JVM for a test that needs its own heap, class path or working folder. */
public final class ChildJvm {
  public static final String CLASS_PATH = System.getProperty("java.class.path");

  private ChildJvm() {}

  /** The command {@code java -cp classPath arguments}, with its errors among its output. */
  public static ProcessBuilder of(String classPath, String... arguments) {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    var command = new ArrayList<>(List.of(java, "-cp", classPath));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).redirectErrorStream(true);
  }
}
