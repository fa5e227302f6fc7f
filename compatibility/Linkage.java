import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.apache.xbean.asm9.ClassReader;
import org.apache.xbean.asm9.ClassVisitor;
import org.apache.xbean.asm9.Handle;
import org.apache.xbean.asm9.MethodVisitor;
import org.apache.xbean.asm9.Opcodes;
import org.apache.xbean.asm9.Type;

/**
 * Checks a jar against the Spark on the class path. Prints each field or method that the jar uses
 * and Spark lacks, and each abstract method that it leaves open.
 */
public final class Linkage {
  /** The packages that a Spark distribution provides, apart from the JDK's. */
  private static final String PROVIDED = "(org/(apache|json4s|slf4j)|scala|com/(univocity|fasterxml))/.*";

  private final Set<String> problems = new TreeSet<>();

  public static void main(String[] args) throws IOException {
    Linkage linkage = new Linkage();
    try (JarFile jar = new JarFile(args[0])) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (entry.getName().matches("io/sparkpwl/.*\\.class")) {
          try {
            linkage.check(new ClassReader(jar.getInputStream(entry)));
          } catch (LinkageError e) {
            linkage.problems.add(entry + " does not load: " + e);
          }
        }
      }
    }
    linkage.problems.forEach(System.out::println);
  }

  private void check(ClassReader user) {
    MethodVisitor code =
        new MethodVisitor(Opcodes.ASM9) {
          @Override
          public void visitMethodInsn(int op, String owner, String name, String type, boolean on) {
            use(user, owner, name + type);
          }

          @Override
          public void visitFieldInsn(int op, String owner, String name, String type) {
            use(user, owner, name + type);
          }

          @Override
          public void visitInvokeDynamicInsn(String name, String type, Handle by, Object... args) {
            for (Object argument : args) {
              if (argument instanceof Handle target) {
                use(user, target.getOwner(), target.getName() + target.getDesc());
              }
            }
          }
        };
    user.accept(
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public MethodVisitor visitMethod(int flags, String n, String t, String s, String[] e) {
            return code;
          }
        },
        0);
    if (extendsSpark(user.getClassName())) {
      requireComplete(load(user.getClassName()));
    }
  }

  private void use(ClassReader user, String owner, String member) {
    if (owner.matches(PROVIDED) || extendsSpark(owner)) {
      try {
        if (lineage(load(owner)).flatMap(Linkage::members).noneMatch(member::equals)) {
          problems.add(user.getClassName() + " uses " + owner + "." + member);
        }
      } catch (LinkageError e) {
        problems.add(user.getClassName() + " uses " + owner + ": " + e);
      }
    }
  }

  private void requireComplete(Class<?> type) {
    if (!Modifier.isAbstract(type.getModifiers())) {
      List<Method> methods = lineage(type).flatMap(c -> Arrays.stream(c.getDeclaredMethods())).toList();
      Set<String> open = new TreeSet<>();
      methods.stream().filter(Linkage::isAbstract).map(Linkage::signature).forEach(open::add);
      methods.stream().filter(m -> !isAbstract(m)).map(Linkage::signature).forEach(open::remove);
      open.forEach(method -> problems.add(type.getName() + " lacks " + method));
    }
  }

  private static boolean extendsSpark(String name) {
    // The RAPIDS adapter's classes load only beside RAPIDS.
    return name.matches("io/sparkpwl/(?!internal/(rapids/(Rapids|Cudf)|shaded/)).*")
        && lineage(load(name)).anyMatch(type -> Type.getInternalName(type).matches(PROVIDED));
  }

  private static Stream<Class<?>> lineage(Class<?> type) {
    Class<?> parent = type.isInterface() ? Object.class : type.getSuperclass();
    Stream<Class<?>> parents = Stream.concat(Stream.of(parent), Arrays.stream(type.getInterfaces()));
    return Stream.concat(Stream.of(type), parents.filter(Objects::nonNull).flatMap(Linkage::lineage));
  }

  private static Stream<String> members(Class<?> type) {
    return Stream.of(
            Arrays.stream(type.getDeclaredMethods()).map(Linkage::signature),
            Arrays.stream(type.getDeclaredFields()).map(f -> f.getName() + Type.getDescriptor(f.getType())),
            Arrays.stream(type.getDeclaredConstructors()).map(c -> "<init>" + Type.getConstructorDescriptor(c)))
        .flatMap(stream -> stream);
  }

  private static boolean isAbstract(Method method) {
    return Modifier.isAbstract(method.getModifiers());
  }

  private static String signature(Method method) {
    return method.getName() + Type.getMethodDescriptor(method);
  }

  private static Class<?> load(String name) {
    try {
      return Class.forName(name.replace('/', '.'), false, ClassLoader.getSystemClassLoader());
    } catch (ClassNotFoundException e) {
      throw new NoClassDefFoundError(name);
    }
  }
}
