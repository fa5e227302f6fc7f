// The simulated processor: threads with barriers, and the texture unit.
#include "device.h"

#include <ucontext.h>

#include <algorithm>

#include "state.h"

Index threadIdx, blockIdx, blockDim, gridDim;

namespace {

// Each thread of a block is a fibre, which runs until it ends or meets a barrier.
struct Fibre {
  ucontext_t context;
  bool ended;
  char stack[32 << 10];
};

ucontext_t scheduler;
std::vector<Fibre> fibres;
const std::function<void()>* kernel;
const char* fault;

void run_fibre() {
  (*kernel)();
  fibres[threadIdx.x].ended = true;
}

void start(Fibre& fibre) {
  getcontext(&fibre.context);
  fibre.context.uc_stack = {fibre.stack, 0, sizeof fibre.stack};
  fibre.context.uc_link = &scheduler;
  fibre.ended = false;
  makecontext(&fibre.context, run_fibre, 0);
}

void run_block_with_barriers() {
  fibres.resize(blockDim.x);
  for (Fibre& fibre : fibres) start(fibre);
  unsigned ended = 0;
  while (ended == 0) {
    for (threadIdx.x = 0; threadIdx.x < blockDim.x; threadIdx.x++) {
      swapcontext(&scheduler, &fibres[threadIdx.x].context);
      ended += fibres[threadIdx.x].ended;
    }
  }
  if (ended < blockDim.x) fault = "only some threads of a block reached a barrier";
}

float texel(const Array& array, float column, float row) {
  size_t i = std::clamp<float>(column, 0, array.width - 1);
  size_t j = std::clamp<float>(row, 0, array.height - 1);
  float value = array.texels[j * array.width + i];
  return fpclassify(value) == FP_SUBNORMAL ? 0 : value;
}

// Eight fraction bits. NVIDIA does not say how they are rounded.
float weight(float fraction) {
  return floorf(fraction * 256 + (state().settings.truncate_weights ? 0 : 0.5f)) / 256;
}

}  // namespace

void __syncthreads() { swapcontext(&fibres[threadIdx.x].context, &scheduler); }

// The formulas of the CUDA programming guide's appendix on texture fetching.
float sample(cudaTextureObject_t handle, float x, float y) {
  const Texture& texture = *reinterpret_cast<Texture*>(handle);
  const Array& array = *texture.array;
  if (!isfinite(x + y)) {
    fault = "a texture coordinate is not finite";
    return 0;
  }
  x += state().settings.texel_shift;
  if (!texture.linear) return texel(array, floorf(x), floorf(y));
  float i = floorf(x - 0.5f), j = floorf(y - 0.5f);
  float a = weight(x - 0.5f - i), b = weight(y - 0.5f - j);
  return (1 - a) * (1 - b) * texel(array, i, j) + a * (1 - b) * texel(array, i + 1, j) +
         (1 - a) * b * texel(array, i, j + 1) + a * b * texel(array, i + 1, j + 1);
}

void run_grid(unsigned blocks, unsigned threads, bool has_barrier,
              const std::function<void()>& body) {
  gridDim.x = blocks;
  blockDim.x = threads;
  kernel = &body;
  fault = nullptr;
  for (blockIdx.x = 0; blockIdx.x < blocks && !fault; blockIdx.x++) {
    if (has_barrier) {
      run_block_with_barriers();
    } else {
      for (threadIdx.x = 0; threadIdx.x < threads; threadIdx.x++) body();
    }
  }
  if (fault) throw Violation{ILLEGAL_ADDRESS, fault};
}
