// A table's value for each row of a column, or NaN where the table does not reach.
// `x` and `out` may be the same array.
#include "common.cuh"

enum Symmetry { NONE, EVEN, ODD, COMPLEMENT };  // The order of the Java enum.

// The texture's layout, as TextureLayout builds it: rows of 2^12 cells, each of 2^8 weight steps.
constexpr int WEIGHT_BITS = 8;
constexpr int ROW_BITS = 12 + WEIGHT_BITS;

template <typename Lookup>
__device__ inline void evaluate(const double* x, double* out, unsigned rows, double lo, double hi,
                                int symmetry, Lookup lookup) {
  unsigned row = row_of_thread();
  if (row >= rows) return;
  double argument = x[row];
  double folded = symmetry == NONE ? argument : fabs(argument);
  if (symmetry == COMPLEMENT) folded = argument < 0.5 ? argument : 1 - argument;
  // NaN fails this test too, so no texture sees a coordinate that is not finite.
  double value = folded >= lo && folded <= hi ? lookup(folded) : not_a_number();
  if (symmetry == COMPLEMENT) value *= copysign(1.0, 0.5 - argument);
  out[row] = symmetry == ODD ? value * copysign(1.0, argument) : value;
}

// Rounds to a whole weight step here, in doubles. The float coordinate is then exact, and the
// result does not depend on how the texture unit rounds its weight.
__device__ inline double fetch(cudaTextureObject_t texture, double position, int cells_per_segment,
                               double unit) {
  int step = __double2int_rn(position * (cells_per_segment << WEIGHT_BITS));
  float cell = (step & ((1 << ROW_BITS) - 1)) * (1.0f / (1 << WEIGHT_BITS));
  return filtered(texture, cell, step >> ROW_BITS) * unit;
}

KERNEL uniform_hardware(const double* x, double* out, unsigned rows, double lo, double hi,
                        int symmetry, double segments_per_unit, cudaTextureObject_t texture,
                        int cells_per_segment, double unit) {
  evaluate(x, out, rows, lo, hi, symmetry, [=](double at) {
    return fetch(texture, (at - lo) * segments_per_unit, cells_per_segment, unit);
  });
}

KERNEL indexed_hardware(const double* x, double* out, unsigned rows, double lo, double hi,
                        int symmetry, const double* knots, int segments,
                        cudaTextureObject_t texture, int cells_per_segment, double unit) {
  evaluate(x, out, rows, lo, hi, symmetry, [=](double at) {
    int i = segment_of(at, knots, segments);
    double position = i + (at - knots[i]) / (knots[i + 1] - knots[i]);
    return fetch(texture, position, cells_per_segment, unit);
  });
}

// The manual kernels round as the CPU does, so they serve a table with no error to spare.
// The last of `values` stands twice.
KERNEL uniform_manual(const double* x, double* out, unsigned rows, double lo, double hi,
                      int symmetry, double segments_per_unit, const double* values) {
  evaluate(x, out, rows, lo, hi, symmetry, [=](double at) {
    double position = (at - lo) * segments_per_unit;
    int i = (int)position;
    return values[i] + (position - i) * (values[i + 1] - values[i]);
  });
}

KERNEL indexed_manual(const double* x, double* out, unsigned rows, double lo, double hi,
                      int symmetry, const double* knots, int segments, const double* values) {
  evaluate(x, out, rows, lo, hi, symmetry, [=](double at) {
    int i = segment_of(at, knots, segments);
    double slope = (values[i + 1] - values[i]) / (knots[i + 1] - knots[i]);
    return at == hi ? values[segments] : values[i] + (at - knots[i]) * slope;
  });
}
