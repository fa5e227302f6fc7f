package io.sparkpwl.internal.rapids;

import io.sparkpwl.internal.gpu.columns.Finisher;
import io.sparkpwl.internal.gpu.columns.Slice;
import io.sparkpwl.internal.shim.Seqs;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecificInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection$;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.ByteType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.ShortType;
import org.jspecify.annotations.Nullable;

/** A call's own generated code, so that a row gets the value or the error that a CPU gives it. */
final class HostCall implements Finisher {
  private final BoundCall bound;
  private final DataType[] types;
  private final InternalRow input;
  private @Nullable UnsafeProjection compiled;

  HostCall(BoundCall bound) {
    this.bound = bound;
    types = bound.types().toArray(DataType[]::new);
    input = new SpecificInternalRow(Seqs.of(bound.types()));
  }

  /** From arguments as a UDF gets them. */
  synchronized @Nullable Object of(@Nullable Object[] arguments) {
    for (int i = 0; i < types.length; i++) {
      Object value = arguments[i];
      input.update(i, value instanceof BigDecimal number ? decimal(number, types[i]) : value);
    }
    InternalRow output = evaluate();
    return output.isNullAt(0) ? null : output.getDouble(0);
  }

  @Override
  public synchronized void finish(List<Slice> inputs, Slice results) {
    TaskContext task = TaskContext.get();
    BitSet valid = results.valid();
    for (int row = valid.nextSetBit(0);
        row >= 0 && row < results.rows();
        row = valid.nextSetBit(row + 1)) {
      if (task != null) {
        task.killTaskIfInterrupted();
      }
      for (int i = 0; i < types.length; i++) {
        load(i, inputs.get(i), row);
      }
      InternalRow output = evaluate();
      if (output.isNullAt(0)) {
        valid.clear(row);
      } else {
        results.values().putDouble(row * Double.BYTES, output.getDouble(0));
      }
    }
  }

  /** Compiles on first use, since most tasks' tables answer every row. */
  private InternalRow evaluate() {
    if (compiled == null) {
      compiled = UnsafeProjection$.MODULE$.create(bound.call());
      compiled.initialize(0);
    }
    return compiled.apply(input);
  }

  private void load(int field, Slice slice, int row) {
    DataType type = types[field];
    ByteBuffer values = slice.values();
    int at = row * slice.width();
    if (!slice.valid().get(row)) {
      input.setNullAt(field);
    } else if (type instanceof DoubleType) {
      input.setDouble(field, values.getDouble(at));
    } else if (type instanceof FloatType) {
      input.setFloat(field, values.getFloat(at));
    } else if (type instanceof IntegerType) {
      input.setInt(field, values.getInt(at));
    } else if (type instanceof ShortType) {
      input.setShort(field, values.getShort(at));
    } else if (type instanceof ByteType) {
      input.setByte(field, values.get(at));
    } else if (type instanceof BooleanType) {
      input.setBoolean(field, values.get(at) != 0);
    } else if (type instanceof DecimalType decimal) {
      // cuDF holds the unscaled number, in 4, 8 or 16 bytes.
      byte[] bigEndian = new byte[slice.width()];
      for (int i = 0; i < bigEndian.length; i++) {
        bigEndian[i] = values.get(at + bigEndian.length - 1 - i);
      }
      input.update(
          field, decimal(new BigDecimal(new BigInteger(bigEndian), decimal.scale()), type));
    } else {
      input.setLong(field, values.getLong(at));
    }
  }

  private static Decimal decimal(BigDecimal number, DataType type) {
    return Decimal.apply(number, ((DecimalType) type).precision(), ((DecimalType) type).scale());
  }
}
