// What every kernel file shares. NVRTC has no standard headers, so none is included.
#pragma once

#define KERNEL extern "C" __global__ void

// The row of this thread, in a launch with one thread for each row.
__device__ inline unsigned row_of_thread() { return blockIdx.x * blockDim.x + threadIdx.x; }

__device__ inline double not_a_number() { return __longlong_as_double(0x7ff8000000000000LL); }

// Interpolates between texel floor(cell) and the next. Texel k has its centre at k + 0.5, and a
// fetch at the centre of a row gives no weight to the rows around it.
__device__ inline float filtered(cudaTextureObject_t texture, float cell, float row) {
  return tex2D<float>(texture, cell + 0.5f, row + 0.5f);
}

// The last segment that starts at or before x. All threads take the same steps, so none diverges.
template <typename Real>
__device__ inline int segment_of(Real x, const Real* __restrict__ knots, int segments) {
  int segment = 0;
  for (int count = segments; count > 1; count -= count >> 1) {
    int next = segment + (count >> 1);
    segment = knots[next] <= x ? next : segment;
  }
  return segment;
}
