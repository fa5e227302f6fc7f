package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.gpu.cuda.Context;
import io.sparkpwl.internal.gpu.cuda.DeviceMemory;
import io.sparkpwl.internal.gpu.cuda.PinnedMemory;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.internal.gpu.cuda.Stream;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * One task's way to the device and back. Jobs take turns on several lanes, each with its own
 * buffers and stream, so that one job's copies overlap with another's kernel and with the host's
 * packing.
 */
final class Pipeline {
  static final int LANES = 4;
  static final int LANE_BYTES = 1 << 20;

  /** Work on one buffer. Its output starts at the buffer's start, and may overwrite its input. */
  interface Job {
    int inputBytes();

    int outputBytes();

    void write(ByteBuffer input);

    void launch(Stream stream, long buffer);

    void read(ByteBuffer output);
  }

  private record Lane(PinnedMemory host, long device, Stream stream) {
    void start(Job job) {
      job.write(host.bytes());
      stream.copyToDevice(device, host, job.inputBytes());
      job.launch(stream, device);
      stream.copyToHost(host, device, job.outputBytes());
    }

    void finish(Job job) {
      stream.await();
      job.read(host.bytes());
    }
  }

  private final Lane[] lanes = new Lane[LANES];
  private boolean closed;

  Pipeline(Scope scope, Context context) {
    for (int i = 0; i < LANES; i++) {
      lanes[i] =
          new Lane(
              new PinnedMemory(scope, context, LANE_BYTES),
              DeviceMemory.allocate(scope, context, LANE_BYTES),
              Stream.create(scope, context));
    }
    scope.onClose(this::close);
  }

  // Synchronized with run, since a write to freed pinned memory would crash the JVM.
  private synchronized void close() {
    closed = true;
  }

  /** Runs the jobs, and reads their results in order. Even on failure, none is left running. */
  synchronized void run(List<? extends Job> jobs) {
    if (closed) {
      throw new IllegalStateException("This GPU backend has been closed.");
    }
    try {
      for (int i = 0; i < jobs.size() + LANES; i++) {
        Lane lane = lanes[i % LANES];
        if (i >= LANES) {
          lane.finish(jobs.get(i - LANES));
        }
        if (i < jobs.size()) {
          lane.start(jobs.get(i));
        }
      }
    } catch (RuntimeException | Error failure) {
      try (Scope running = new Scope()) {
        for (Lane lane : lanes) {
          running.onClose(lane.stream()::await);
        }
        throw failure;
      }
    }
  }
}
