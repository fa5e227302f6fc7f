// Sums a density kernel over pairs of queries and samples. A block is one warp: it takes one item
// of work, gives each query a thread, and passes the item's tiles through shared memory.
#include "common.cuh"

constexpr int QUERIES = 32;
constexpr int TILE = 64;
constexpr int MAX_TILES = 64;
constexpr int MAX_DIMENSIONS = 16;
constexpr int OCTAVE_CELLS = 4096;

// The order of GpuPairKernel.SHAPES.
enum Shape { GAUSSIAN, EXPONENTIAL, CAUCHY, TOPHAT, EPANECHNIKOV, LINEAR, COSINE, QUARTIC };

// As PairItems writes it. There follow the queries' centre, in doubles, and then the queries, a
// column at a time. Threads without a query compute on rubbish, and the host ignores their sums.
struct Item {
  int tile_count;
  int padding;
  int omitted[QUERIES];
  int tiles[MAX_TILES];
  unsigned masks[MAX_TILES];  // A bit for each query that meets the tile.
};

__device__ inline const Item* item_of_block(const char* items, int item_bytes) {
  return (const Item*)(items + blockIdx.x * item_bytes);
}

__device__ inline bool meets(const Item* item, int i) {
  return item->masks[i] >> threadIdx.x & 1;
}

__device__ inline int samples_in(int tile, int samples) {
  return samples - tile * TILE < TILE ? samples - tile * TILE : TILE;
}

// 2^-t. The texture holds one octave, so its error is relative and it stays in the cache.
__device__ inline float halved(float t, cudaTextureObject_t octave) {
  const float ROUNDER = 0x1.8p23f;  // Adding it leaves the nearest integer in the low bits.
  t = fminf(t, 120);                // This also replaces NaN.
  float whole = t + ROUNDER;
  float cell = fmaf(t - (whole - ROUNDER), OCTAVE_CELLS, OCTAVE_CELLS / 2);
  unsigned bits = __float_as_uint(filtered(octave, cell, 0));
  return __uint_as_float(bits - (__float_as_uint(whole) << 23));
}

// Samples as float offsets from the centre of their tile, in units.
struct FloatSamples {
  const float* offsets;
  const float* weights;
  const double* centres;
  const double* units;
  int count;
  int dimensions;
  cudaTextureObject_t octave;
};

struct alignas(16) FloatTile {
  float offsets[TILE * MAX_DIMENSIONS];
  float weights[TILE];
  float shift[MAX_DIMENSIONS];  // From the tile's centre to the queries'.
};

template <int WIDTH>
__device__ inline void stage(FloatTile& staged, const FloatSamples& samples, int tile,
                             const double* centre) {
  int dimensions = samples.dimensions;
  for (int j = threadIdx.x; j < samples_in(tile, samples.count); j += QUERIES) {
    long long sample = (long long)tile * TILE + j;
    staged.weights[j] = samples.weights[sample];
    for (int k = 0; k < WIDTH; k++) {
      staged.offsets[j * WIDTH + k] = k < dimensions ? samples.offsets[sample * dimensions + k] : 0;
    }
  }
  int k = threadIdx.x;
  if (k < dimensions) {
    staged.shift[k] = (centre[k] - samples.centres[tile * dimensions + k]) / samples.units[k];
  }
}

// WIDTH is the number of columns rounded up, and fixed so that a query stays in registers.
template <int SHAPE, int WIDTH>
__device__ inline double sum_floats(const Item* item, const FloatSamples& samples,
                                    FloatTile& staged) {
  const float LOG2_E = 1.44269504f;
  const double* centre = (const double*)(item + 1);
  const float* queries = (const float*)(centre + samples.dimensions);
  double total = 0;
  for (int i = 0; i < item->tile_count; i++) {
    int tile = item->tiles[i];
    stage<WIDTH>(staged, samples, tile, centre);
    __syncthreads();
    float query[WIDTH];
    for (int k = 0; k < WIDTH; k++) {
      query[k] = k < samples.dimensions ? queries[k * QUERIES + threadIdx.x] + staged.shift[k] : 0;
    }
    int omitted = item->omitted[threadIdx.x] - tile * TILE;
    float sum = 0;
#pragma unroll 4
    for (int j = 0; j < samples_in(tile, samples.count); j++) {
      float size = SHAPE == CAUCHY ? 1 : 0;
      for (int k = 0; k < WIDTH; k++) {
        float u = query[k] - staged.offsets[j * WIDTH + k];
        size = SHAPE == CAUCHY ? size * fmaf(u, u, 1) : fmaf(u, u, size);
      }
      float profile = SHAPE == GAUSSIAN      ? halved(size * (LOG2_E / 2), samples.octave)
                      : SHAPE == EXPONENTIAL ? halved(sqrtf(size) * LOG2_E, samples.octave)
                                             : __fdividef(1, size);
      sum = fmaf(j == omitted ? 0 : staged.weights[j], profile, sum);
    }
    if (meets(item, i)) total += sum;
    __syncthreads();
  }
  return total;
}

template <int SHAPE>
__device__ inline double sum_floats(const Item* item, const FloatSamples& samples,
                                    FloatTile& staged) {
  if (samples.dimensions <= 3) return sum_floats<SHAPE, 3>(item, samples, staged);
  if (samples.dimensions <= 5) return sum_floats<SHAPE, 5>(item, samples, staged);
  if (samples.dimensions <= 8) return sum_floats<SHAPE, 8>(item, samples, staged);
  return sum_floats<SHAPE, MAX_DIMENSIONS>(item, samples, staged);
}

// For the unbounded kernels, on queries and tiles narrow enough for floats.
KERNEL pairs_hardware(double* sums, const char* items, int item_bytes, int shape, int count,
                      int dimensions, const double* units, const float* offsets,
                      const float* weights, const double* centres, cudaTextureObject_t octave) {
  __shared__ FloatTile staged;
  const Item* item = item_of_block(items, item_bytes);
  FloatSamples samples{offsets, weights, centres, units, count, dimensions, octave};
  sums[row_of_thread()] = shape == GAUSSIAN      ? sum_floats<GAUSSIAN>(item, samples, staged)
                          : shape == EXPONENTIAL ? sum_floats<EXPONENTIAL>(item, samples, staged)
                                                 : sum_floats<CAUCHY>(item, samples, staged);
}

// `size` is the product of 1 + u² for the Cauchy kernel, and the sum of u² for the others.
__device__ inline double profile(int shape, double size) {
  if (shape == GAUSSIAN) return exp(-size / 2);
  if (shape == CAUCHY) return 1 / size;
  if (shape == EXPONENTIAL) return exp(-sqrt(size));
  if (!(size < 1)) return 0;
  if (shape == TOPHAT) return 1;
  if (shape == EPANECHNIKOV) return 1 - size;
  if (shape == QUARTIC) return (1 - size) * (1 - size);
  if (shape == LINEAR) return 1 - sqrt(size);
  return shape == COSINE ? sinpi((1 - sqrt(size)) / 2) : not_a_number();
}

// For all else. It divides and adds as the CPU does, so both agree on a compact kernel's edge.
KERNEL pairs_doubles(double* sums, const char* items, int item_bytes, int shape, int count,
                     int dimensions, const double* units, const double* coordinates,
                     const double* weights) {
  __shared__ double staged[TILE * MAX_DIMENSIONS];
  const Item* item = item_of_block(items, item_bytes);
  const double* queries = (const double*)(item + 1) + dimensions;
  double total = 0;
  for (int i = 0; i < item->tile_count; i++) {
    int first = item->tiles[i] * TILE;
    int samples = samples_in(item->tiles[i], count);
    for (int j = threadIdx.x; j < samples * dimensions; j += QUERIES) {
      staged[j] = coordinates[(long long)first * dimensions + j];
    }
    __syncthreads();
    double sum = 0;
    for (int j = 0; j < samples; j++) {
      double size = shape == CAUCHY ? 1 : 0;
      for (int k = 0; k < dimensions; k++) {
        double u = (queries[k * QUERIES + threadIdx.x] - staged[j * dimensions + k]) / units[k];
        size = shape == CAUCHY ? size * (1 + u * u) : size + u * u;
      }
      if (first + j != item->omitted[threadIdx.x]) sum += weights[first + j] * profile(shape, size);
    }
    if (meets(item, i)) total += sum;
    __syncthreads();
  }
  sums[row_of_thread()] = total;
}
