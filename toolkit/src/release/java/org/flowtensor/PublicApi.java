package org.flowtensor;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import javassist.CannotCompileException;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.CtField;
import javassist.CtMethod;
import javassist.Modifier;
import javassist.NotFoundException;
import javassist.bytecode.AccessFlag;
import javassist.bytecode.MethodInfo;

/**
 * Writes the jar that japicmp compares: the public types as a user sees them.
 *
 * <p>Each declares what it inherits from internal or package-private types, and names only its
 * public ancestors. So an inherited method is guarded, and the type that holds it may still move.
 */
public final class PublicApi {
  private PublicApi() {}

  /** Takes the jar, the folder of the libraries that it needs, and the jar to write. */
  public static void main(String[] arguments)
      throws IOException, NotFoundException, CannotCompileException {
    ClassPool original = pool(arguments);
    ClassPool copies = pool(arguments);
    try (var jar = new JarFile(arguments[0]);
        var out = new JarOutputStream(Files.newOutputStream(Path.of(arguments[2])))) {
      for (String file : jar.stream().map(JarEntry::getName).toList()) {
        String name = file.replace('/', '.').replaceFirst("\\.class$", "");
        if (file.endsWith(".class") && isPublic(original.get(name))) {
          CtClass copy = copies.get(name);
          flatten(original.get(name), copy);
          out.putNextEntry(new JarEntry(file));
          copy.getClassFile().write(new DataOutputStream(out));
        }
      }
    }
  }

  private static ClassPool pool(String[] arguments) throws NotFoundException {
    var pool = new ClassPool(true);
    pool.appendClassPath(arguments[0]);
    pool.appendClassPath(arguments[1] + "/*");
    return pool;
  }

  private static boolean isPublic(CtClass type) throws NotFoundException {
    return Modifier.isPublic(type.getModifiers())
        && !type.getPackageName().matches("org\\.flowtensor(\\..+)?\\.(internal|cli)(\\..+)?")
        && (type.getDeclaringClass() == null || isPublic(type.getDeclaringClass()));
  }

  private static void flatten(CtClass type, CtClass copy)
      throws NotFoundException, CannotCompileException {
    // The compiler's bridges would pass for declarations, and japicmp skips them.
    copy.getClassFile().getMethods().removeIf(PublicApi::isBridge);
    Set<String> interfaces = new LinkedHashSet<>();
    inherit(type, copy, interfaces);
    CtClass parent = type.getSuperclass();
    while (!isPublic(parent)) {
      parent = parent.getSuperclass();
    }
    copy.getClassFile().setSuperclass(parent.getName());
    copy.getClassFile().setInterfaces(interfaces.toArray(String[]::new));
  }

  private static boolean isBridge(MethodInfo method) {
    return (method.getAccessFlags() & AccessFlag.BRIDGE) != 0;
  }

  private static void inherit(CtClass from, CtClass copy, Set<String> interfaces)
      throws NotFoundException, CannotCompileException {
    List<CtClass> parents = new ArrayList<>(List.of(from.getSuperclass()));
    parents.addAll(List.of(from.getInterfaces()));
    for (CtClass parent : parents) {
      if (!isPublic(parent)) {
        declareMembers(parent, copy);
        inherit(parent, copy, interfaces);
      } else if (parent.isInterface()) {
        interfaces.add(parent.getName());
      }
    }
  }

  private static void declareMembers(CtClass parent, CtClass copy) throws CannotCompileException {
    for (CtMethod method : parent.getDeclaredMethods()) {
      if (Modifier.isPublic(method.getModifiers())
          && !isBridge(method.getMethodInfo())
          && copy.getClassFile().getMethods().stream()
              .noneMatch(own -> own.toString().equals(method.getMethodInfo().toString()))) {
        var declared =
            new MethodInfo(
                copy.getClassFile().getConstPool(), method.getName(), method.getSignature());
        // No user extends these types, so it is no matter whether a method is final.
        declared.setAccessFlags(method.getMethodInfo().getAccessFlags() & ~AccessFlag.FINAL);
        method.getMethodInfo().getAttributes().stream()
            .filter(attribute -> Set.of("Signature", "Exceptions").contains(attribute.getName()))
            .forEach(
                attribute -> declared.addAttribute(attribute.copy(declared.getConstPool(), null)));
        copy.getClassFile().addMethod(declared);
      }
    }
    for (CtField field : parent.getDeclaredFields()) {
      if (Modifier.isPublic(field.getModifiers())) {
        copy.addField(new CtField(field, copy));
      }
    }
  }
}
