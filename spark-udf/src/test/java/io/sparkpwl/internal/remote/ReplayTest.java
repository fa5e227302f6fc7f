package io.sparkpwl.internal.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sparkpwl.design.Designer;
import io.sparkpwl.table.Table;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class ReplayTest {
  @Test
  void aDesignInRoundsGivesTheTableOfADirectOne() {
    DoubleUnaryOperator steepAtZero = x -> Math.pow(x, 0.1);
    ByteArrayOutputStream values = new ByteArrayOutputStream();
    int rounds = 0;
    Table table = null;
    while (table == null) {
      try {
        table = Designer.ofVectorized(new Replay(values.toByteArray()), 0, 1).toTolerance(1e-4);
      } catch (Replay.Unanswered round) {
        ByteBuffer points = ByteBuffer.wrap(round.points).order(ByteOrder.LITTLE_ENDIAN);
        for (int at = 0; at < points.limit(); at += Double.BYTES) {
          points.putDouble(at, steepAtZero.applyAsDouble(points.getDouble(at)));
        }
        values.writeBytes(round.points);
        rounds++;
      }
    }
    assertThat(rounds).isGreaterThan(2);
    assertThat(table).isEqualTo(Designer.of(steepAtZero, 0, 1).toTolerance(1e-4));
  }

  @Test
  void partOfARoundIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Replay(new byte[Double.BYTES]).apply(new double[2]))
        .withMessageContaining("not those of the points");
  }
}
