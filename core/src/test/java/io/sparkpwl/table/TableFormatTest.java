package io.sparkpwl.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sparkpwl.design.Designer;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The fixtures stand for users' saved tables: add one for each new version, and change none. */
class TableFormatTest {
  private static byte[] fixture(String name) throws IOException {
    try (InputStream in = TableFormatTest.class.getResourceAsStream("/tables/" + name)) {
      return in.readAllBytes();
    }
  }

  @Test
  void opensVersion1Uniform() throws IOException {
    Table table = Table.fromBytes(fixture("v1-uniform.pwl"));
    assertThat(table.isUniform()).isTrue();
    assertThat(table.knots()).containsExactly(0, 1, 2, 3, 4);
    assertThat(table.values()).containsExactly(0, 1, 4, 9, 16);
    assertThat(table.tolerance()).isEqualTo(0.5);
    assertThat(table.maxError()).isEqualTo(0.25);
    assertThat(table.outside()).isEqualTo(Outside.CLAMP);
    assertThat(table.toBytes()).isEqualTo(fixture("v1-uniform.pwl"));
  }

  @Test
  void opensVersion1Listed() throws IOException {
    Table table = Table.fromBytes(fixture("v1-listed.pwl"));
    assertThat(table.knots()).containsExactly(-1, 0.5, 8);
    assertThat(table.values()).containsExactly(2, -1, 14);
    assertThat(table.outside()).isEqualTo(Outside.NULL);
    assertThat(table.toBytes()).isEqualTo(fixture("v1-listed.pwl"));
  }

  @Test
  void opensVersion2Listed() throws IOException {
    Table table = Table.fromBytes(fixture("v2-listed.pwl"));
    assertThat(DoubleStream.of(0.5, 1, 1.5, 2, 2.9, 3, 4).map(table))
        .containsExactly(3.0, 10.0, 11.0, Double.NaN, Double.NaN, 7.0, 9.0);
    assertThat(table.gaps()).containsExactly(new Gap(2, Math.nextDown(3.0)));
    assertThat(new double[] {table.tolerance(), table.rtol(), table.maxError(), table.boundShare()})
        .containsExactly(0.125, 0.0625, 0.5, 0.75);
    assertThat(table.toBytes()).isEqualTo(fixture("v2-listed.pwl"));
  }

  @Test
  void opensVersion2Uniform() throws IOException {
    Table table = Table.fromBytes(fixture("v2-uniform.pwl"));
    assertThat(table.lookup(2.5)).isEqualTo(3);
    assertThat(table.rtol()).isEqualTo(0.125);
    assertThat(table.toBytes()).isEqualTo(fixture("v2-uniform.pwl"));
  }

  @Test
  void writesVersion1WhereThatServes() {
    Designer step = Designer.of(x -> x < 1 ? x : 5, 0, 2);
    assertThat(step.toTolerance(1e-6).toBytes()[4]).isOne();
    assertThat(step.withGaps().toTolerance(1e-6).toBytes()[4]).isEqualTo((byte) 2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"v1-listed.pwl", "v2-listed.pwl"})
  void everyFlippedBitAndEveryWrongLengthIsDamage(String name) throws IOException {
    byte[] whole = fixture(name);
    for (int bit = 0; bit < 8 * whole.length; bit++) {
      byte[] flipped = whole.clone();
      flipped[bit / 8] ^= (byte) (1 << (bit % 8));
      assertDamaged(flipped);
    }
    for (int length = 0; length < whole.length; length++) {
      assertDamaged(Arrays.copyOf(whole, length));
    }
    assertDamaged(Arrays.copyOf(whole, whole.length + 1));
  }

  @Test
  void aNewerVersionSaysToUpgrade() throws IOException {
    byte[] newer = fixture("v1-uniform.pwl");
    newer[4] = 3;
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Table.fromBytes(newer))
        .withMessageContainingAll("format version 3", "Upgrade");
  }

  private static void assertDamaged(byte[] bytes) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Table.fromBytes(bytes))
        .withMessageContaining("damaged");
  }
}
