package io.sparkpwl.internal.gpu.cuda;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import jcuda.nvptxcompiler.JNvPTXCompiler;
import jcuda.nvptxcompiler.nvPTXCompilerHandle;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The shipped PTX, under NVIDIA's own assembler. */
class PtxTest {
  @ParameterizedTest
  @ValueSource(strings = {"sm_70", "sm_80", "sm_90"})
  void assemblesWithoutSpills(String architecture) throws IOException {
    for (String ptx : shipped()) {
      assertThat(assemble(ptx, architecture).lines().filter(line -> line.contains("spill")))
          .hasSizeGreaterThanOrEqualTo(kernels(ptx).size())
          .allMatch(line -> line.endsWith(" 0 bytes spill stores, 0 bytes spill loads"));
    }
  }

  @Test
  void asksForNoMoreThanVoltaAndDriverR525() throws IOException {
    assertThat(shipped())
        .allSatisfy(ptx -> assertThat(ptx).contains("\n.version 8.0\n.target sm_70\n"));
  }

  @Test
  void hardwareKernelsFetchFromTextures() throws IOException {
    assertThat(shipped().stream().flatMap(ptx -> kernels(ptx).stream()))
        .filteredOn(kernel -> kernel.lines().findFirst().orElseThrow().contains("hardware"))
        .hasSize(5)
        .allMatch(kernel -> kernel.contains("tex.2d.v4.f32.f32"));
  }

  @Test
  void tablesRoundAsTheCpuDoes() {
    // The assembler may fuse any multiplication or addition that does not name its rounding.
    assertThat(Program.ptx("tables")).doesNotContainPattern("fma\\.|(mul|add|sub)\\.f64");
  }

  private static List<String> shipped() throws IOException {
    Path sources = Path.of(System.getProperty("pwl.root"), "gpu-kernels/src/main/cuda");
    try (Stream<Path> files = Files.list(sources)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".cu"))
          .map(name -> Program.ptx(name.replace(".cu", "")))
          .toList();
    }
  }

  private static List<String> kernels(String ptx) {
    return Arrays.stream(ptx.split("\\.entry ")).skip(1).toList();
  }

  /** The assembler's report. */
  private static String assemble(String ptx, String architecture) {
    JNvPTXCompiler.setExceptionsEnabled(true);
    nvPTXCompilerHandle compiler = new nvPTXCompilerHandle();
    JNvPTXCompiler.nvPTXCompilerCreate(compiler, ptx.length(), (ptx + '\0').getBytes(US_ASCII));
    try {
      String[] options = {"--gpu-name=" + architecture, "--verbose"};
      JNvPTXCompiler.nvPTXCompilerCompile(compiler, options.length, options);
      long[] size = {0};
      JNvPTXCompiler.nvPTXCompilerGetInfoLogSize(compiler, size);
      byte[] log = new byte[(int) size[0] + 1];
      JNvPTXCompiler.nvPTXCompilerGetInfoLog(compiler, log);
      return new String(log, US_ASCII);
    } finally {
      JNvPTXCompiler.nvPTXCompilerDestroy(compiler);
    }
  }
}
