// What the simulated driver knows: its resources, its queued work, and the tests' settings.
#pragma once
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "api.h"

constexpr int DEVICES = 4;

// A call that breaks a rule of the API. It gives an error code, and is recorded for the tests.
struct Violation {
  Result result;
  std::string what;
};

inline void require(bool holds, Result result, const std::string& what) {
  if (!holds) throw Violation{result, what};
}

struct Resource {
  int device = 0;
  virtual ~Resource() = default;
  virtual const char* kind() const = 0;
};

// Fresh memory holds rubbish, as do the guard zones around it, which show a stray write.
struct Memory : Resource {
  static constexpr size_t GUARD = 4096;
  static constexpr char RUBBISH = 0x5a;
  std::vector<char> block;
  explicit Memory(size_t bytes) : block(bytes + 2 * GUARD, RUBBISH) {}
  char* begin() { return block.data() + GUARD; }
  size_t size() const { return block.size() - 2 * GUARD; }
  bool guards_intact() const;
};

struct DeviceMemory : Memory {
  using Memory::Memory;
  const char* kind() const override { return "device memory"; }
};

struct PinnedMemory : Memory {
  using Memory::Memory;
  const char* kind() const override { return "pinned memory"; }
};

struct Array : Resource {
  size_t width = 0, height = 0;
  std::vector<float> texels;
  const char* kind() const override { return "array"; }
};

struct Texture : Resource {
  Array* array = nullptr;
  bool linear = false;
  const char* kind() const override { return "texture"; }
};

struct Stream : Resource {
  const char* kind() const override { return "stream"; }
};

// Work waits here until its stream is synchronised, so code that reads too early reads rubbish.
struct Work {
  std::vector<Resource*> uses;
  std::function<void()> run;
};

struct Function {
  std::vector<std::string> parameters;  // Their PTX types.
  bool has_barrier = false;
  // Checks the packed arguments, and binds them to the kernel.
  std::function<Work(const char*)> bind;
};

struct Module : Resource {
  std::map<std::string, Function> functions;
  const char* kind() const override { return "module"; }
};

struct Settings {
  int driver_version = 12000;
  int capability_major = 7;
  bool truncate_weights = false;
  float texel_shift = 0;
  std::string failing_call;  // Empty for any call.
  long calls_before_failure = -1;
  int failure = SUCCESS;
  bool kernels_fault = false;
};

struct State {
  std::mutex lock;
  bool initialised = false;
  int retained[DEVICES] = {};
  bool corrupt[DEVICES] = {};  // After a kernel's fault, every call in its context fails.
  std::map<Handle, std::unique_ptr<Resource>> resources;
  std::map<std::pair<int, Handle>, std::vector<Work>> queues;  // By device and stream.
  Settings settings;
  std::string violations;
  std::map<std::string, long> counts;  // Of calls and launches, by name.
  long most_busy_streams = 0;
};

State& state();

// The device whose context is current on this thread.
int current_device();

template <typename Kind>
Kind& find(Handle handle) {
  auto found = state().resources.find(handle);
  Kind* resource = found == state().resources.end() ? nullptr : dynamic_cast<Kind*>(&*found->second);
  require(resource, INVALID_HANDLE, "a handle is unknown, freed or of another kind");
  require(resource->device == current_device(), INVALID_CONTEXT, "a handle is of another context");
  return *resource;
}

// The allocation that holds all of a range.
template <typename Kind>
Kind& holding(Handle address, size_t bytes) {
  auto after = state().resources.upper_bound(address);
  require(after != state().resources.begin(), INVALID_VALUE, "an address is not allocated");
  Handle start = std::prev(after)->first;
  Kind& memory = find<Kind>(start);
  require(address - start + bytes <= memory.size(), INVALID_VALUE, "a range is out of bounds");
  return memory;
}

// The host build of a kernel, with the PTX types of its parameters; null if there is none.
const Function* host_kernel(const std::string& name);

// Runs a kernel in every thread of a grid.
void run_grid(unsigned blocks, unsigned threads, bool has_barrier, const std::function<void()>& body);
