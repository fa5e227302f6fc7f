package io.sparkpwl.internal.gpu.cuda;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import jcuda.JCudaVersion;
import jcuda.LibUtils;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;

/** Loads JCuda's native library, which in turn loads the NVIDIA driver's. */
final class NativeLibrary {
  /** A class that failed to load says why only once, so the reason is kept. */
  private static @Nullable String failure;

  private static boolean loaded;

  private NativeLibrary() {}

  static synchronized void load() {
    if (failure != null) {
      throw new GpuException(failure);
    }
    if (loaded) {
      return;
    }
    extract();
    try {
      Class.forName(JCudaDriver.class.getName(), true, JCudaDriver.class.getClassLoader());
      loaded = true;
    } catch (ClassNotFoundException | LinkageError e) {
      failure = explain(e);
      throw new GpuException(failure, e);
    }
  }

  /**
   * JCuda writes its library in place under a fixed name, and trusts a file that is already there.
   * Putting it there first, by an atomic rename, means that no process can load half a file.
   */
  private static void extract() {
    String name =
        LibUtils.createLibraryFileName(
            LibUtils.createPlatformLibraryName("JCudaDriver-" + JCudaVersion.get()));
    Path folder = Path.of(System.getProperty("java.io.tmpdir"));
    try (InputStream library = LibUtils.class.getResourceAsStream("/lib/" + name)) {
      if (library == null) {
        throw new GpuException(
            "the GPU backend needs Linux on x86-64, but this is %s on %s"
                .formatted(System.getProperty("os.name"), System.getProperty("os.arch")));
      }
      Path draft = Files.createTempFile(Files.createDirectories(folder), name, ".part");
      try {
        try (OutputStream out = Files.newOutputStream(draft)) {
          library.transferTo(out);
        }
        Files.move(draft, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw new GpuException(
          "cannot write %s (%s); set java.io.tmpdir to a folder of this user's own"
              .formatted(folder.resolve(name), e),
          e);
    }
  }

  private static String explain(Throwable error) {
    String text = String.valueOf(error.getMessage());
    if (text.contains("libcuda.so.1: cannot open")) {
      return "no NVIDIA driver was found (libcuda.so.1); install release R525 or newer";
    }
    if (text.contains("already loaded in another classloader")) {
      return "another class loader has loaded JCuda; put the jar on spark.executor.extraClassPath";
    }
    // JCuda's message holds two stack traces. The last error is that of the extracted file.
    return "JCuda's native library does not load (is java.io.tmpdir mounted noexec?): "
        + text.lines()
            .filter(line -> line.startsWith("java."))
            .reduce((earlier, later) -> later)
            .orElse(error.toString());
  }
}
