// What CUDA C gives a kernel, for the host compiler.
#pragma once
#include <math.h>

#include <cstring>

#define __global__
#define __device__
#define __shared__ static  // Blocks run one at a time.
#define __expf expf

using cudaTextureObject_t = unsigned long long;

struct Index {
  unsigned x;
};
extern Index threadIdx, blockIdx, blockDim, gridDim;

void __syncthreads();
float sample(cudaTextureObject_t texture, float x, float y);

template <typename Texel>
Texel tex2D(cudaTextureObject_t texture, float x, float y) {
  return sample(texture, x, y);
}

template <typename To, typename From>
To same_bits(From from) {
  To to;
  memcpy(&to, &from, sizeof to);
  return to;
}

inline double __longlong_as_double(long long bits) { return same_bits<double>(bits); }
inline unsigned __float_as_uint(float x) { return same_bits<unsigned>(x); }
inline float __uint_as_float(unsigned bits) { return same_bits<float>(bits); }
inline int __double2int_rn(double x) { return lrint(x); }
inline float __fdividef(float x, float y) { return x / y; }
inline void atomicAnd(unsigned* word, unsigned bits) { *word &= bits; }
inline unsigned atomicAdd(unsigned* word, unsigned more) { return (*word += more) - more; }
#define sinpi(x) sin(M_PI * (x))
