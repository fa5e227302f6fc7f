// The six GPU rows of the paper's Table I: the standard normal density on [0, 8], in floats.
// A thread makes its own arguments and keeps a sum, so that memory traffic does not hide the cost.
#include "common.cuh"

constexpr float END = 8;
constexpr float PEAK = 0.39894228f;

// Thread t of T evaluates at END (t + (k + 1/2) / repeats) / T for each k: the midpoint rule.
template <typename Function>
__device__ inline void integrate(float* sums, int repeats, Function f) {
  float width = END / (gridDim.x * blockDim.x);
  float step = width / repeats;
  float first = row_of_thread() * width + step / 2;
  float sum = 0;
  float k = 0;
  for (int i = 0; i < repeats; i++, k++) sum += f(fmaf(k, step, first));
  sums[row_of_thread()] = sum * step;
}

// Unfiltered reads of the same texture, as the paper's manual rows use.
__device__ inline float blend(cudaTextureObject_t points, float segment, float weight) {
  float left = filtered(points, segment, 0);
  return fmaf(weight, filtered(points, segment + 1, 0) - left, left);
}

KERNEL paper_expf(float* sums, int repeats) {
  integrate(sums, repeats, [](float x) { return PEAK * expf(-0.5f * x * x); });
}

KERNEL paper_fast_expf(float* sums, int repeats) {
  integrate(sums, repeats, [](float x) { return PEAK * __expf(-0.5f * x * x); });
}

KERNEL paper_uniform_manual(float* sums, int repeats, cudaTextureObject_t points, int segments) {
  float per_unit = segments / END;
  integrate(sums, repeats, [=](float x) {
    float segment = floorf(x * per_unit);
    return blend(points, segment, fmaf(x, per_unit, -segment));
  });
}

KERNEL paper_uniform_hardware(float* sums, int repeats, cudaTextureObject_t texture, int segments) {
  float per_unit = segments / END;
  integrate(sums, repeats, [=](float x) { return filtered(texture, x * per_unit, 0); });
}

KERNEL paper_optimized_manual(float* sums, int repeats, cudaTextureObject_t points, int segments,
                              const float* knots) {
  integrate(sums, repeats, [=](float x) {
    int i = segment_of(x, knots, segments);
    return blend(points, i, __fdividef(x - knots[i], knots[i + 1] - knots[i]));
  });
}

KERNEL paper_optimized_hardware(float* sums, int repeats, cudaTextureObject_t texture, int segments,
                                const float* knots) {
  integrate(sums, repeats, [=](float x) {
    int i = segment_of(x, knots, segments);
    return filtered(texture, i + __fdividef(x - knots[i], knots[i + 1] - knots[i]), 0);
  });
}
