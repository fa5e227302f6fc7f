// The shipped kernel sources, compiled for the host.
#include <tuple>

#include "device.h"
#include "state.h"

#include "common.cuh"
namespace tables {
#include "tables.cu"
}
namespace pairs {
#include "pairs.cu"
}
namespace columns {
#include "columns.cu"
}
namespace paper {
#include "paper.cu"
}

namespace {

template <typename T>
std::string ptx_type() {
  return (std::is_floating_point_v<T> ? ".f" : ".u") + std::to_string(8 * sizeof(T));
}

// Reads the next argument. An address or a texture must be live, and in this context.
template <typename T>
T unpack(const char* buffer, size_t& offset, std::vector<Resource*>& uses) {
  T value;
  offset = (offset + sizeof value - 1) / sizeof value * sizeof value;
  memcpy(&value, buffer + offset, sizeof value);
  offset += sizeof value;
  if constexpr (std::is_pointer_v<T>) {
    Handle address = reinterpret_cast<Handle>(value);
    require(address % sizeof *value == 0, INVALID_VALUE, "an address is misaligned");
    if (value) uses.push_back(&holding<DeviceMemory>(address, sizeof *value));
  } else if constexpr (std::is_same_v<T, cudaTextureObject_t>) {
    uses.push_back(&find<Texture>(value));
  }
  return value;
}

template <typename... Parameters>
Function describe(void (*kernel)(Parameters...)) {
  return {{ptx_type<Parameters>()...}, false, [kernel](const char* buffer) {
            Work work;
            size_t offset = 0;
            std::tuple<Parameters...> arguments{unpack<Parameters>(buffer, offset, work.uses)...};
            work.run = [=] { std::apply(kernel, arguments); };
            return work;
          }};
}

}  // namespace

const Function* host_kernel(const std::string& name) {
#define ENTRY(file, kernel) {#kernel, describe(file::kernel)}
  static const std::map<std::string, Function> kernels{
      ENTRY(tables, uniform_hardware),
      ENTRY(tables, uniform_manual),
      ENTRY(tables, indexed_hardware),
      ENTRY(tables, indexed_manual),
      ENTRY(pairs, pairs_hardware),
      ENTRY(pairs, pairs_doubles),
      ENTRY(columns, columns_start),
      ENTRY(columns, columns_arguments),
      ENTRY(columns, columns_results),
      ENTRY(columns, columns_gather),
      ENTRY(columns, columns_scatter),
      ENTRY(paper, paper_expf),
      ENTRY(paper, paper_fast_expf),
      ENTRY(paper, paper_uniform_manual),
      ENTRY(paper, paper_uniform_hardware),
      ENTRY(paper, paper_optimized_manual),
      ENTRY(paper, paper_optimized_hardware),
  };
  auto found = kernels.find(name);
  return found == kernels.end() ? nullptr : &found->second;
}
