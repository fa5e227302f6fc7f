package io.sparkpwl.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A test class that needs a GPU: the simulated one, or with {@code -Dpwl.gpu=real} the machine's
 * own. Under the simulation, a test also fails if it misuses the driver or leaks a task's
 * resources.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Tag("gpu")
@ExtendWith(GpuTest.Harness.class)
public @interface GpuTest {
  boolean SIMULATED = !"real".equals(System.getProperty("pwl.gpu"));

  /** A test that steers or inspects the simulation, and so is skipped on real hardware. */
  @Target({ElementType.TYPE, ElementType.METHOD})
  @Retention(RetentionPolicy.RUNTIME)
  @DisabledIfSystemProperty(named = "pwl.gpu", matches = "real")
  @interface Simulated {}

  final class Harness implements BeforeAllCallback, AfterEachCallback {
    @Override
    public void beforeAll(ExtensionContext context) throws Exception {
      if (SIMULATED) {
        SimulatedDriver.load();
      }
    }

    @Override
    public void afterEach(ExtensionContext context) {
      if (SIMULATED) {
        SimulatedDriver.reset();
        assertThat(SimulatedDriver.takeViolations()).as("misuse of the driver").isEmpty();
        assertThat(SimulatedDriver.live("stream")).as("leaked streams").isZero();
        assertThat(SimulatedDriver.live("pinned memory")).as("leaked pinned memory").isZero();
      }
    }
  }
}
