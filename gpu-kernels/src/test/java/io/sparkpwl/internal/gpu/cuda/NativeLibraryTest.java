package io.sparkpwl.internal.gpu.cuda;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.SimulatedDriver;
import io.sparkpwl.testing.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Loading happens once in a JVM, so each case starts its own. */
@GpuTest.Simulated
@Slow
class NativeLibraryTest {
  private static final String LIBRARY = "libJCudaDriver-12.6.0-linux-x86_64.so";

  @TempDir Path folder;

  /** Asks twice, since JCuda itself explains a failure only the first time. */
  public static void main(String[] args) {
    for (int attempt = 0; attempt < 2; attempt++) {
      try {
        System.out.println(Driver.deviceCount() + " devices");
      } catch (GpuException e) {
        System.out.println(e.getMessage());
      }
    }
  }

  @Test
  void executorsThatShareAFolderAllStartDespiteALeftoverFile() throws Exception {
    Files.createFile(folder.resolve(LIBRARY));
    List<Process> executors = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      executors.add(start(folder, SimulatedDriver.library().getParent().toString()));
    }
    for (Process executor : executors) {
      assertThat(output(executor)).containsExactly("4 devices", "4 devices");
    }
    assertThat(folder.toFile().list()).containsExactly(LIBRARY);
  }

  @Test
  void aMissingDriverIsNamedEveryTime() throws Exception {
    assumeFalse(Files.exists(Path.of("/proc/driver/nvidia")), "this machine has a driver");
    assertThat(output(start(folder, "")))
        .hasSize(2)
        .containsOnly("no NVIDIA driver was found (libcuda.so.1); install release R525 or newer");
  }

  @Test
  void aFolderThatCannotBeWrittenIsNamed() throws Exception {
    Path file = Files.createFile(folder.resolve("not-a-folder"));
    assertThat(output(start(file, ""))).last().asString().contains("set java.io.tmpdir");
  }

  private static Process start(Path temporary, String libraryPath) throws IOException {
    ProcessBuilder java =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Djava.io.tmpdir=" + temporary,
            "-cp",
            System.getProperty("java.class.path"),
            NativeLibraryTest.class.getName());
    java.environment().put("LD_LIBRARY_PATH", libraryPath);
    return java.redirectError(ProcessBuilder.Redirect.DISCARD).start();
  }

  private static List<String> output(Process process) throws IOException {
    return new String(process.getInputStream().readAllBytes(), UTF_8).lines().toList();
  }
}
