// What stands before and after a table's kernel when rows never visit the host: locations and
// scales, validity masks, and the rows that the table does not reach. The built-ins here are the
// device's twins of Family and Distributions, and are tested against the same reference values.
#include "common.cuh"

// The order of the Java enum Completion.
enum Completion { ERROR, NO_VALUE, CLAMP, GAUSS, CAUCHY, BESSELJ0, NORM_CDF, NORM_PPF, ERF };

enum Family { PLAIN, DENSITY, CDF, QUANTILE };

__device__ inline Family family(int completion) {
  switch (completion) {
    case GAUSS:
    case CAUCHY: return DENSITY;
    case NORM_CDF: return CDF;
    case NORM_PPF: return QUANTILE;
    default: return PLAIN;
  }
}

constexpr double PI = 3.14159265358979323846;
constexpr double SQRT_2 = 1.41421356237309504880;
constexpr double SQRT_2_PI = 2.50662827463100050242;

// A reciprocal that overflows sends the argument off the table, to the exact formula.
__device__ inline double reciprocal(double scale) { return scale > 0 ? 1 / scale : not_a_number(); }

__device__ inline double standardized(double x, double location, double scale) {
  double distance = x - location;
  return isinf(distance) ? (x / 2 - location / 2) / scale * 2 : distance / scale;
}

__device__ inline double normal_density(double z, double sd) {
  // Below -700 exp underflows, though dividing by a small sd could bring it back.
  double exponent = -z * z / 2;
  return exponent > -700 ? exp(exponent) / SQRT_2_PI / sd : exp(exponent - log(sd)) / SQRT_2_PI;
}

// Written in the smaller of the two ratios, whose square cannot overflow.
__device__ inline double cauchy_density(double x, double centre, double gamma) {
  double unit = isinf(x - centre) ? 2 : 1;
  double distance = fabs(x / unit - centre / unit);
  gamma /= unit;
  double ratio = distance <= gamma ? distance / gamma : gamma / distance;
  double shape = 1 / (PI * (1 + ratio * ratio));
  return (distance <= gamma ? shape / gamma : ratio / distance * shape) / unit;
}

__device__ inline double exact(int function, double x, double location, double scale) {
  if (!(scale > 0)) return not_a_number();
  switch (function) {
    case GAUSS: return normal_density(standardized(x, location, scale), scale);
    case CAUCHY: return cauchy_density(x, location, scale);
    case BESSELJ0: return j0(x);
    case NORM_CDF: return erfc(-standardized(x, location, scale) / SQRT_2) / 2;
    case NORM_PPF: return location + scale * normcdfinv(x);
    case ERF: return erf(x);
    default: return not_a_number();
  }
}

__device__ inline unsigned mask_word(const unsigned* mask, unsigned row) {
  return mask ? mask[row / 32] : ~0u;
}

// Writes each row's argument for the table to `out`, and the rows without a null to `valid`.
// Absent `locations` and `scales` are the constants beside them; an absent mask has no nulls.
KERNEL columns_begin(int completion, unsigned rows, const double* xs, const double* locations,
                     double location, const double* scales, double scale, double* out,
                     unsigned* valid, double* offender, const unsigned* x_mask,
                     const unsigned* location_mask, const unsigned* scale_mask, double lo,
                     double hi) {
  unsigned row = row_of_thread();
  if (row >= rows) return;
  if (offender && row == 0) *offender = not_a_number();
  if (valid && row % 32 == 0) {
    valid[row / 32] =
        mask_word(x_mask, row) & mask_word(location_mask, row) & mask_word(scale_mask, row);
  }
  double x = xs[row];
  if (completion == CLAMP) {
    x = x < lo ? lo : x > hi ? hi : x;
  } else if (family(completion) == DENSITY || family(completion) == CDF) {
    x = (x - (locations ? locations[row] : location)) * reciprocal(scales ? scales[row] : scale);
  }
  out[row] = x;
}

// Turns the table's values in `out` into the function's. Under ERROR, one of the arguments that
// are outside the table is left in `offender`.
KERNEL columns_finish(int completion, unsigned rows, const double* xs, const double* locations,
                      double location, const double* scales, double scale, double* out,
                      unsigned* valid, double* offender) {
  unsigned row = row_of_thread();
  if (row >= rows) return;
  if (locations) location = locations[row];
  if (scales) scale = scales[row];
  double value = out[row];
  if (family(completion) == DENSITY) {
    value *= reciprocal(scale);
  } else if (family(completion) == QUANTILE) {
    value = scale > 0 ? location + scale * value : not_a_number();
  }
  unsigned bit = 1u << row % 32;
  if (isnan(value) && !isnan(xs[row]) && (mask_word(valid, row) & bit)) {
    if (completion == ERROR) *offender = xs[row];
    if (completion == NO_VALUE) atomicAnd(&valid[row / 32], ~bit);
    value = exact(completion, xs[row], location, scale);
  }
  out[row] = value;
}
