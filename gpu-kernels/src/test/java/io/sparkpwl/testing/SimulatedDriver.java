package io.sparkpwl.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Builds, loads and steers the stand-in for libcuda.so.1 in gpu-kernels/src/test/driver. */
public final class SimulatedDriver {
  private static final Path MODULE = Path.of(System.getProperty("pwl.root"), "gpu-kernels");
  private static final Path DRIVER = MODULE.resolve("src/test/driver");
  private static final Path KERNELS = MODULE.resolve("src/main/cuda");
  private static final Path LIBRARY = MODULE.resolve("target/simulated-driver/libcuda.so.1");

  private static boolean loaded;

  private SimulatedDriver() {}

  /** Call before JCuda loads: the dynamic linker then finds this library by its name. */
  public static synchronized void load() throws IOException, InterruptedException {
    if (!loaded) {
      System.load(library().toString());
      loaded = true;
    }
  }

  /** The library, built now if it is missing or older than its sources. */
  public static synchronized Path library() throws IOException, InterruptedException {
    if (isStale()) {
      compile();
    }
    return LIBRARY.toAbsolutePath();
  }

  private static boolean isStale() {
    return Stream.of(DRIVER, KERNELS)
        .flatMap(folder -> Stream.of(folder.toFile().listFiles()))
        .anyMatch(source -> source.lastModified() > LIBRARY.toFile().lastModified());
  }

  private static void compile() throws IOException, InterruptedException {
    Files.createDirectories(LIBRARY.getParent());
    Path jni = Path.of(System.getProperty("java.home"), "include");
    List<String> command = new ArrayList<>(List.of("g++", "-std=c++17", "-O1", "-shared", "-fPIC"));
    command.addAll(List.of("-Wall", "-Werror", "-Wno-unknown-pragmas", "-ffp-contract=off"));
    command.addAll(List.of("-I" + KERNELS, "-I" + jni, "-I" + jni.resolve("linux")));
    command.addAll(List.of("-Wl,-soname,libcuda.so.1", "-Wl,-Bsymbolic", "-o", LIBRARY.toString()));
    try (Stream<Path> files = Files.list(DRIVER)) {
      files.map(Path::toString).filter(file -> file.endsWith(".cpp")).forEach(command::add);
    }
    Process compiler = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(compiler.getInputStream().readAllBytes(), UTF_8);
    if (compiler.waitFor() != 0) {
      throw new IOException("The simulated driver does not compile:\n" + output);
    }
  }

  /** Undoes every setting below, mends corrupt contexts, and zeroes the counts. */
  public static native void reset();

  /** Makes the texture unit truncate its weight, which it otherwise rounds. */
  public static native void truncateWeights();

  /** Makes the texture unit read this many texels to the right. */
  public static native void shiftTexels(float shift);

  /** Makes each kernel fault, which corrupts its context as on a real device. */
  public static native void faultKernels();

  public static native void driverVersion(int version);

  public static native void computeCapability(int major);

  /** Makes one call fail, once {@code after} others of its name have passed. "" is any name. */
  public static native void fail(String call, int after, int result);

  /** Whether the failure that was asked for is still to come. */
  public static native boolean failurePending();

  /** The calls of a driver function, or the launches of a kernel. */
  public static native long count(String name);

  /** The most streams that have had unfinished work at once. */
  public static native long mostBusyStreams();

  /** The resources of a kind that have not been freed. "" is every kind, and contexts too. */
  public static native int live(String kind);

  /** The rules of the API that were broken since the last call, one on each line. */
  public static native String takeViolations();
}
