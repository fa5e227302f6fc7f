package io.sparkpwl.internal.rapids;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Without the plugin, nothing may need its classes, and with it, ours may not hide them. */
class RapidsIsolationTest {
  private static final URL CLASSES =
      RapidsRule.class.getProtectionDomain().getCodeSource().getLocation();

  @Test
  void onlyTheAdapterNamesRapidsAndNoDeclarationIsBuilt() throws Exception {
    List<String> naming = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Path.of(CLASSES.toURI()))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String bytes = Files.readString(file, ISO_8859_1);
        if (bytes.contains("ai/rapids/") || bytes.contains("com/nvidia/")) {
          naming.add(file.getFileName().toString());
        }
      }
    }
    assertThat(naming)
        .containsExactlyInAnyOrder(
            "RapidsFunction.class", "CudfPool.class", "CudfPool$CudfBuffer.class");
  }

  @Test
  void theRuleLinksWithoutTheAdapter() throws Exception {
    ClassLoader withoutAdapter =
        new ClassLoader(getClass().getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.contains(".rapids.") || name.startsWith("com.nvidia.")) {
              throw new ClassNotFoundException(name);
            }
            return super.loadClass(name, resolve);
          }
        };
    try (URLClassLoader loader = new URLClassLoader(new URL[] {CLASSES}, withoutAdapter)) {
      Class<?> rule = Class.forName(RapidsRule.class.getName(), true, loader);
      assertThat(rule.getClassLoader()).isSameAs(loader);
      assertThat(rule.getDeclaredMethods()).isNotEmpty();
    }
  }
}
