package io.sparkpwl.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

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
  void everyFlippedBitAndEveryWrongLengthIsDamage() throws IOException {
    byte[] whole = fixture("v1-listed.pwl");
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
    newer[4] = 2;
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Table.fromBytes(newer))
        .withMessageContainingAll("format version 2", "Upgrade");
  }

  private static void assertDamaged(byte[] bytes) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Table.fromBytes(bytes))
        .withMessageContaining("damaged");
  }
}
