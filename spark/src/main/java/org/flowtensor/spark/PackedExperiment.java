package org.flowtensor.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.flowtensor.InputException;

/** An experiment as bytes, with any classes and variables of a notebook that it needs. */
@SuppressWarnings(
    "BanSerializableRead") // A worker reads only what its own driver sent, as all of Spark does.
record PackedExperiment(byte[] content, Map<String, byte[]> classes) implements Serializable {
  static PackedExperiment of(SparkSweep.Experiment experiment) {
    var code = new CellCode(experiment.getClass().getClassLoader());
    var bytes = new ByteArrayOutputStream();
    String through = "";
    try (var out =
        new ObjectOutputStream(bytes) {
          {
            enableReplaceObject(true);
          }

          @Override
          protected Object replaceObject(Object value) {
            code.add(value);
            return value;
          }
        }) {
      out.writeObject(experiment);
      // A variable's value may be code that reads further ones.
      Set<Field> sent = new HashSet<>();
      while (!sent.containsAll(code.variables)) {
        for (Field variable : Set.copyOf(code.variables)) {
          if (sent.add(variable)) {
            through = ", through the variable " + variable.getName();
            out.writeBoolean(true);
            out.writeUTF(variable.getDeclaringClass().getName());
            out.writeUTF(variable.getName());
            out.writeObject(variable.get(null));
          }
        }
      }
      out.writeBoolean(false);
    } catch (IOException | IllegalAccessException e) {
      throw new InputException(
          "The experiment cannot be sent to the workers, since it holds on to a "
              + e.getMessage()
              + through
              + ". Use only its two arguments and plain values.",
          e);
    }
    return new PackedExperiment(bytes.toByteArray(), new HashMap<>(code.classes));
  }

  /** Each run has classes of its own, and so its own copy of the variables. */
  SparkSweep.Experiment unpacked() {
    var loader =
        new ClassLoader(Thread.currentThread().getContextClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            byte[] bytes = classes.get(name);
            return bytes == null
                ? super.findClass(name)
                : defineClass(name, bytes, 0, bytes.length);
          }
        };
    try (var in =
        new ObjectInputStream(new ByteArrayInputStream(content)) {
          @Override
          protected Class<?> resolveClass(ObjectStreamClass type)
              throws IOException, ClassNotFoundException {
            return type.getName().contains(".")
                ? Class.forName(type.getName(), false, loader)
                : super.resolveClass(type);
          }
        }) {
      var experiment = (SparkSweep.Experiment) in.readObject();
      while (in.readBoolean()) {
        Field variable = Class.forName(in.readUTF(), true, loader).getDeclaredField(in.readUTF());
        variable.setAccessible(true);
        variable.set(null, in.readObject());
      }
      return experiment;
    } catch (IOException | ReflectiveOperationException e) {
      throw new InputException(
          "A worker could not load the experiment ("
              + e
              + "). Give the workers its jar, as with spark.jars.",
          e);
    }
  }
}
