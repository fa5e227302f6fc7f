// What stands around a table's kernel when columns live on the device: locations and scales,
// validity masks, and the way to the host and back for the rows that the table does not answer.
// No function's formula is here. A mask has a bit for each row, and an absent one has no nulls.
#include "common.cuh"

// The orders of the Java enums.
enum Scaling { PLAIN, DENSITY, LOG_DENSITY, CDF, QUANTILE };
enum Support { POSITIVE, LINE, UNIT };

// Within this factor of 1, a scale neither overflows an argument nor undoes a density's underflow.
constexpr double TAME_SCALE = 1e20;

// The next four are Scaling's and Support's own steps, with the same roundings.
__device__ inline double reciprocal(double scale) { return scale > 0 ? 1 / scale : not_a_number(); }

__device__ inline double standardized(int scaling, double x, double location, double scale) {
  return scaling == PLAIN || scaling == QUANTILE ? x : (x - location) * reciprocal(scale);
}

__device__ inline double to_index(int support, double x) {
  if (support == LINE) return (2 + (fabs(x) + x)) / (2 + (fabs(x) - x));
  return support == UNIT ? x / (1 - x) : x;
}

__device__ inline double scaled(int scaling, double standard, double location, double scale) {
  switch (scaling) {
    case DENSITY: return standard * reciprocal(scale);
    case LOG_DENSITY: return standard - log(scale);
    case QUANTILE: return scale > 0 ? location + scale * standard : not_a_number();
    default: return standard;
  }
}

__device__ inline unsigned mask_word(const unsigned* mask, unsigned word) {
  return mask ? mask[word] : ~0u;
}

__device__ inline bool is_set(const unsigned* mask, unsigned row) {
  return mask_word(mask, row / 32) >> row % 32 & 1;
}

__device__ inline void clear(unsigned* mask, unsigned row) {
  atomicAnd(&mask[row / 32], ~(1u << row % 32));
}

// Empties the list of unanswered rows, and sets `valid` where all four masks are set.
KERNEL columns_start(unsigned words, unsigned* count, unsigned* valid, const unsigned* a,
                     const unsigned* b, const unsigned* c, const unsigned* d) {
  unsigned word = row_of_thread();
  if (word == 0) *count = 0;
  if (word >= words || !valid) return;
  valid[word] = mask_word(a, word) & mask_word(b, word) & mask_word(c, word) & mask_word(d, word);
}

// Writes each row's argument for the table, clamped to [lo, hi]. Absent `locations` and `scales`
// are the constants beside them.
KERNEL columns_arguments(unsigned rows, int scaling, const double* xs, const double* locations,
                         double location, const double* scales, double scale, double* out,
                         int support, double lo, double hi) {
  unsigned row = row_of_thread();
  if (row >= rows) return;
  if (locations) location = locations[row];
  if (scales) scale = scales[row];
  double index = to_index(support, standardized(scaling, xs[row], location, scale));
  out[row] = index < lo ? lo : index > hi ? hi : index;
}

// Turns the table's values in `out` into the function's. A valid row that has none is NULL if there
// is no `list`, and is otherwise added to it, in no order. So is a row that `x_mask` leaves out.
// The standard function is `low` under `below`, and `high` over `above`.
KERNEL columns_results(unsigned rows, int scaling, const double* xs, const double* locations,
                       double location, const double* scales, double scale, double* out,
                       unsigned* valid, const unsigned* x_mask, int keeps_nan, double below,
                       double low, double above, double high, unsigned* count, unsigned* list) {
  unsigned row = row_of_thread();
  if (row >= rows) return;
  if (locations) location = locations[row];
  if (scales) scale = scales[row];
  double value = out[row];
  if (scaling != PLAIN && scaling != CDF) out[row] = value = scaled(scaling, value, location, scale);
  if (is_set(x_mask, row)) {
    if (!isnan(value) || (keeps_nan && isnan(xs[row]))) return;
    double z = standardized(scaling, xs[row], location, scale);
    if ((z < below || z > above) && !isinf(z) && scale > 1 / TAME_SCALE && scale < TAME_SCALE) {
      out[row] = scaled(scaling, z < below ? low : high, location, scale);
      return;
    }
  }
  if (!is_set(valid, row)) return;
  if (list) {
    list[atomicAdd(count, 1u)] = row;
  } else {
    clear(valid, row);
  }
}

// Packs the listed rows of a column whose values have `width` bytes, and their bits of its mask.
KERNEL columns_gather(unsigned count, const unsigned* list, int width, const unsigned char* data,
                      const unsigned* mask, unsigned char* packed, unsigned* packed_mask) {
  unsigned i = row_of_thread();
  if (i >= count) return;
  for (int byte = 0; byte < width; byte++) {
    packed[i * width + byte] = data[(unsigned long long)list[i] * width + byte];
  }
  if (!mask || i % 32 != 0) return;
  unsigned word = 0;
  for (unsigned bit = 0; bit < 32 && i + bit < count; bit++) {
    word |= (unsigned)is_set(mask, list[i + bit]) << bit;
  }
  packed_mask[i / 32] = word;
}

// Puts packed results into the listed rows.
KERNEL columns_scatter(unsigned count, const unsigned* list, const double* packed,
                       const unsigned* packed_mask, double* out, unsigned* valid) {
  unsigned i = row_of_thread();
  if (i >= count) return;
  out[list[i]] = packed[i];
  if (!is_set(packed_mask, i)) clear(valid, list[i]);
}
