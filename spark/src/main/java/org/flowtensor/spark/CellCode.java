package org.flowtensor.spark;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.xbean.asm9.ClassReader;
import org.apache.xbean.asm9.ClassVisitor;
import org.apache.xbean.asm9.Handle;
import org.apache.xbean.asm9.MethodVisitor;
import org.apache.xbean.asm9.Opcodes;
import org.flowtensor.InputException;
import org.jspecify.annotations.Nullable;

/**
 * Finds what a worker needs to run code from a notebook's cells. Their classes exist only in the
 * kernel, and their variables are static fields, which serialization leaves behind.
 */
final class CellCode {
  private static final String PACKAGE = "REPL/";
  private static final Pattern CLASS_NAME = Pattern.compile("REPL/[\\w$]+");

  /** By name, the classes' bytes. */
  final Map<String, byte[]> classes = new HashMap<>();

  /** The variables that the code reads. */
  final Set<Field> variables = new HashSet<>();

  private final ClassLoader loader;
  private final Set<String> followed = new HashSet<>();

  CellCode(ClassLoader loader) {
    this.loader = loader;
  }

  /** Takes in an object that is about to travel. */
  void add(Object value) {
    if (value instanceof SerializedLambda lambda) {
      load(lambda.getCapturingClass());
      follow(lambda.getImplClass(), lambda.getImplMethodName());
    } else {
      follow(value.getClass().getName().replace('.', '/'), "<init>");
    }
  }

  /** A class comes with all that it names, since the worker's verifier may ask for those. */
  private void load(String name) {
    if (name.startsWith(PACKAGE) && !classes.containsKey(name.replace('/', '.'))) {
      byte[] bytes = bytesOf(name);
      if (bytes != null) {
        classes.put(name.replace('/', '.'), bytes);
        CLASS_NAME
            .matcher(new String(bytes, StandardCharsets.ISO_8859_1))
            .results()
            .forEach(other -> load(other.group()));
      }
    }
  }

  /** JShell serves its classes as resources; JJava keeps them in a map beside its loader. */
  private byte @Nullable [] bytesOf(String name) {
    try (InputStream in = loader.getResourceAsStream(name + ".class")) {
      if (in != null) {
        return in.readAllBytes();
      }
      return loader.getClass().getName().contains("JJava")
          ? (byte[])
              ((Map<?, ?>) read(read(loader, "this$0"), "declaredClasses"))
                  .get(name.replace('/', '.'))
          : null;
    } catch (IOException | ReflectiveOperationException e) {
      throw new InputException(
          "This kernel does not give out its cells' code. Use FlowTensor's kernel, or a jar.", e);
    }
  }

  private static Object read(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }

  /** Whoever makes an object may call any of its methods, so a constructor stands for all. */
  private void follow(String owner, String method) {
    if (!owner.startsWith(PACKAGE) || !followed.add(owner + " " + method)) {
      return;
    }
    load(owner);
    byte[] bytes = classes.get(owner.replace('/', '.'));
    if (bytes == null) {
      throw new InputException(
          "This kernel does not give out its cells' code. Use FlowTensor's kernel, or a jar.");
    }
    var reader = new ClassReader(bytes);
    follow(reader.getSuperName(), method);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public @Nullable MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] exceptions) {
            return method.equals("<init>") || name.equals(method) || name.equals("<clinit>")
                ? new Uses()
                : null;
          }
        },
        ClassReader.SKIP_DEBUG);
  }

  private final class Uses extends MethodVisitor {
    Uses() {
      super(Opcodes.ASM9);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String descriptor, boolean isInterface) {
      follow(owner, name);
    }

    @Override
    public void visitInvokeDynamicInsn(
        String name, String descriptor, Handle bootstrap, Object... arguments) {
      for (Object argument : arguments) {
        if (argument instanceof Handle target) {
          follow(target.getOwner(), target.getName());
        }
      }
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
      if (opcode != Opcodes.GETSTATIC || !owner.startsWith(PACKAGE)) {
        return;
      }
      follow(owner, "<clinit>");
      try {
        Field field = Class.forName(owner.replace('/', '.'), false, loader).getDeclaredField(name);
        if (!Modifier.isFinal(field.getModifiers())) {
          field.setAccessible(true);
          variables.add(field);
        }
      } catch (ReflectiveOperationException e) {
        throw new InputException(
            "The variable "
                + name
                + " cannot be sent to the workers; declare it in a cell of its own.",
            e);
      }
    }
  }
}
