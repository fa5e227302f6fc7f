// A libcuda.so.1 for tests. It is stricter than the real one: what that might let pass by luck,
// this one refuses.
#include <algorithm>
#include <cstring>
#include <sstream>

#include "state.h"

State& state() {
  static State* const shared = new State;  // Never destroyed: threads may outlive main.
  return *shared;
}

bool Memory::guards_intact() const {
  auto rubbish = [](char byte) { return byte == RUBBISH; };
  return std::all_of(block.begin(), block.begin() + GUARD, rubbish) &&
         std::all_of(block.end() - GUARD, block.end(), rubbish);
}

static thread_local std::vector<int> context_stack;

int current_device() {
  require(!context_stack.empty(), INVALID_CONTEXT, "no context is current");
  return context_stack.back();
}

namespace {

constexpr Handle FIRST_CONTEXT = 0xc0;

enum Call {
  GLOBAL,   // Needs no context.
  ACQUIRE,  // Needs a sound context. An injected failure replaces it.
  FINISH,   // Needs a context. It takes effect even when it reports a failure.
};

bool fails_now(const std::string& name) {
  Settings& settings = state().settings;
  bool chosen = settings.failing_call.empty() ? name.rfind("cuCtx", 0) != 0
                                              : settings.failing_call == name;
  return chosen && settings.calls_before_failure >= 0 && settings.calls_before_failure-- == 0;
}

int serve(std::string name, Call call, const std::function<void()>& body) {
  State& s = state();
  std::lock_guard<std::mutex> guard(s.lock);
  name = name.substr(0, name.find("_v2"));
  s.counts[name]++;
  try {
    require(s.initialised || name == "cuInit", NOT_INITIALIZED, "cuInit has not been called");
    int device = call == GLOBAL ? -1 : current_device();
    require(call == GLOBAL || s.retained[device] > 0, INVALID_CONTEXT, "the context is released");
    if (call == ACQUIRE && s.corrupt[device]) return ILLEGAL_ADDRESS;
    bool fails = fails_now(name);
    if (!fails || call == FINISH || name == "cuDevicePrimaryCtxRelease") body();
    if (fails) return s.settings.failure;
    return call == FINISH && s.corrupt[device] ? ILLEGAL_ADDRESS : SUCCESS;
  } catch (const Violation& violation) {
    s.violations += name + ": " + violation.what + "\n";
    return violation.result;
  }
}

template <typename Kind>
Handle adopt(Kind* resource) {
  resource->device = current_device();
  Handle handle = reinterpret_cast<Handle>(resource);
  if constexpr (std::is_base_of_v<Memory, Kind>) handle = reinterpret_cast<Handle>(resource->begin());
  state().resources[handle].reset(resource);
  return handle;
}

template <typename Kind>
void destroy(Handle handle) {
  Resource* resource = &find<Kind>(handle);
  for (auto& [stream, queue] : state().queues) {
    for (Work& work : queue) {
      require(!std::count(work.uses.begin(), work.uses.end(), resource), INVALID_VALUE,
              "queued work still uses it");
    }
    require(stream.second != handle, INVALID_VALUE, "it still has queued work");
  }
  for (auto& [key, other] : state().resources) {
    auto* texture = dynamic_cast<Texture*>(&*other);
    require(!texture || texture->array != resource, INVALID_VALUE, "a texture still uses it");
  }
  state().resources.erase(handle);
}

std::pair<int, Handle> queue_of(Handle stream) {
  if (stream == STREAM_PER_THREAD) return {current_device(), reinterpret_cast<Handle>(&context_stack)};
  if (stream > STREAM_PER_THREAD) find<Stream>(stream);
  return {current_device(), std::max<Handle>(stream, STREAM_LEGACY)};
}

void enqueue(Handle stream, Work work) {
  State& s = state();
  s.queues[queue_of(stream)].push_back(std::move(work));
  s.most_busy_streams = std::max<long>(s.most_busy_streams, s.queues.size());
}

void synchronise(Handle stream) {
  auto queue = state().queues.extract(queue_of(stream));
  if (queue.empty()) return;
  for (Work& work : queue.mapped()) {
    if (!state().corrupt[current_device()]) work.run();
    for (Resource* used : work.uses) {
      auto* memory = dynamic_cast<Memory*>(used);
      require(!memory || memory->guards_intact(), ILLEGAL_ADDRESS, "a write was out of bounds");
    }
  }
}

template <typename To, typename From>
void enqueue_copy(Handle to, Handle from, size_t bytes, Handle stream) {
  enqueue(stream, {{&holding<To>(to, bytes), &holding<From>(from, bytes)}, [=] {
                     memcpy(reinterpret_cast<void*>(to), reinterpret_cast<void*>(from), bytes);
                   }});
}

bool is_pinned(Handle address) {
  auto after = state().resources.upper_bound(address);
  if (after == state().resources.begin()) return false;
  auto& [start, resource] = *std::prev(after);
  auto* pinned = dynamic_cast<PinnedMemory*>(&*resource);
  return pinned && address - start < pinned->size();
}

// CUDA may read pageable memory at any time until the stream is synchronised. This takes the last.
void enqueue_pageable(Resource& target, void* to, const void* from, size_t bytes, Handle stream) {
  enqueue(stream, {{&target}, [=] { memcpy(to, from, bytes); }});
}

void refuse_blocking_copy() {
  throw Violation{INVALID_VALUE, "a blocking copy waits for other tasks' streams"};
}

std::map<std::string, Function> parse_ptx(const std::string& ptx) {
  std::map<std::string, Function> functions;
  Function* entry = nullptr;
  bool in_signature = false;
  std::istringstream words(ptx);
  for (std::string word; words >> word;) {
    if (word == ".version") {
      words >> word;
      require(word == "8.0", UNSUPPORTED_PTX_VERSION, "driver R525 reads PTX up to 8.0");
    } else if (word == ".entry") {
      words >> word;
      entry = &functions[word.substr(0, word.find('('))];
      in_signature = true;
    } else if (word == ".param" && in_signature) {
      words >> word;
      entry->parameters.push_back(word);
    } else if (word == ")") {
      in_signature = false;
    } else if (word == "bar.sync" && entry) {
      entry->has_barrier = true;
    }
  }
  for (auto& [name, function] : functions) {
    const Function* host = host_kernel(name);
    require(host, INVALID_PTX, name + " is not listed in kernels.cpp");
    require(host->parameters == function.parameters, INVALID_PTX, name + " differs from its source");
    function.bind = host->bind;
  }
  return functions;
}

size_t packed_size(const Function& function) {
  size_t size = 0;
  for (const std::string& type : function.parameters) {
    size_t bytes = std::stoi(type.substr(2)) / 8;
    size = (size + bytes - 1) / bytes * bytes + bytes;
  }
  return size;
}

void launch(Function* handle, unsigned blocks, unsigned threads, Handle stream, Handle* extra) {
  require(blocks > 0 && threads > 0 && threads <= 1024, INVALID_VALUE, "the grid is impossible");
  require(extra && extra[0] == PARAM_BUFFER && extra[2] == PARAM_SIZE && extra[4] == PARAM_END,
          INVALID_VALUE, "the parameters are not a buffer with its size");
  for (auto& [key, resource] : state().resources) {
    auto* module = dynamic_cast<Module*>(&*resource);
    if (!module) continue;
    for (auto& [name, function] : module->functions) {
      if (&function != handle) continue;
      require(*reinterpret_cast<size_t*>(extra[3]) == packed_size(function), INVALID_VALUE,
              "the parameters differ from the PTX's");
      Work work = function.bind(reinterpret_cast<const char*>(extra[1]));
      work.uses.push_back(&find<Module>(key));
      enqueue(stream, {work.uses, [=, body = work.run] {
                         state().corrupt[current_device()] = state().settings.kernels_fault;
                         if (state().settings.kernels_fault) return;
                         run_grid(blocks, threads, handle->has_barrier, body);
                       }});
      state().counts[name]++;
      return;
    }
  }
  throw Violation{INVALID_HANDLE, "the function is unknown or unloaded"};
}

int checked(int device) {
  require(device >= 0 && device < DEVICES, INVALID_DEVICE, "there is no such device");
  return device;
}

}  // namespace

#define SERVE(call, ...) return serve(__func__, call, [&] { __VA_ARGS__; })

extern "C" {

int cuInit(unsigned) { SERVE(GLOBAL, state().initialised = true); }
int cuDriverGetVersion(int* version) { SERVE(GLOBAL, *version = state().settings.driver_version); }
int cuDeviceGetCount(int* count) { SERVE(GLOBAL, *count = DEVICES); }
int cuDeviceGet(int* device, int ordinal) { SERVE(GLOBAL, *device = checked(ordinal)); }
int cuDeviceGetName(char* name, int size, int) { SERVE(GLOBAL, snprintf(name, size, "simulated")); }

int cuDeviceGetAttribute(int* value, int which, int) {
  SERVE(GLOBAL, std::map<int, int> known{{MULTIPROCESSOR_COUNT, 1},
                                         {CAPABILITY_MAJOR, state().settings.capability_major},
                                         {CAPABILITY_MINOR, 0}};
        require(known.count(which), INVALID_VALUE, "the attribute is not simulated");
        *value = known[which]);
}

int cuDevicePrimaryCtxRetain(Handle* context, int device) {
  SERVE(GLOBAL, state().retained[checked(device)]++; *context = FIRST_CONTEXT + device);
}

int cuDevicePrimaryCtxRelease_v2(int device) {
  SERVE(GLOBAL, require(state().retained[checked(device)] > 0, INVALID_CONTEXT, "it is not retained");
        state().retained[device]--);
}

int cuCtxPushCurrent_v2(Handle context) {
  SERVE(GLOBAL, Handle device = context - FIRST_CONTEXT;
        require(device < DEVICES && state().retained[device], INVALID_CONTEXT, "it is not retained");
        context_stack.push_back(device));
}

int cuCtxPopCurrent_v2(Handle* context) {
  SERVE(GLOBAL, *context = FIRST_CONTEXT + current_device(); context_stack.pop_back());
}

int cuCtxGetCurrent(Handle* context) {
  SERVE(GLOBAL, *context = context_stack.empty() ? 0 : FIRST_CONTEXT + current_device());
}

int cuMemAlloc_v2(Handle* address, size_t bytes) {
  SERVE(ACQUIRE, require(bytes, INVALID_VALUE, "the size is 0");
        *address = adopt(new DeviceMemory(bytes)));
}

int cuMemHostAlloc(Handle* address, size_t bytes, unsigned) {
  SERVE(ACQUIRE, require(bytes, INVALID_VALUE, "the size is 0");
        *address = adopt(new PinnedMemory(bytes)));
}

int cuMemFree_v2(Handle address) { SERVE(FINISH, destroy<DeviceMemory>(address)); }
int cuMemFreeHost(Handle address) { SERVE(FINISH, destroy<PinnedMemory>(address)); }
int cuStreamCreate(Handle* stream, unsigned) { SERVE(ACQUIRE, *stream = adopt(new Stream)); }
int cuStreamDestroy_v2(Handle stream) { SERVE(FINISH, destroy<Stream>(stream)); }
int cuStreamSynchronize(Handle stream) { SERVE(FINISH, synchronise(stream)); }

int cuMemcpyHtoD_v2(Handle, const char*, size_t) { SERVE(ACQUIRE, refuse_blocking_copy()); }
int cuMemcpy2D_v2(const Copy2D*) { SERVE(ACQUIRE, refuse_blocking_copy()); }

int cuMemcpyHtoDAsync_v2(Handle to, Handle from, size_t bytes, Handle stream) {
  return serve(__func__, ACQUIRE, [&] {
    if (is_pinned(from)) return enqueue_copy<DeviceMemory, PinnedMemory>(to, from, bytes, stream);
    enqueue_pageable(holding<DeviceMemory>(to, bytes), reinterpret_cast<void*>(to),
                     reinterpret_cast<void*>(from), bytes, stream);
  });
}

int cuMemcpyDtoHAsync_v2(Handle to, Handle from, size_t bytes, Handle stream) {
  SERVE(ACQUIRE, enqueue_copy<PinnedMemory, DeviceMemory>(to, from, bytes, stream));
}

int cuArrayCreate_v2(Handle* handle, const ArrayDescriptor* shape) {
  return serve(__func__, ACQUIRE, [&] {
    require(shape->format == FORMAT_FLOAT && shape->channels == 1, INVALID_VALUE, "not one float");
    require(shape->width - 1 < 131072 && shape->height - 1 < 65536, INVALID_VALUE,
            "the shape is not that of a 2-D texture");
    auto* array = new Array;
    array->width = shape->width;
    array->height = shape->height;
    array->texels.assign(shape->width * shape->height, 5e15f);
    *handle = adopt(array);
  });
}

int cuArrayDestroy(Handle array) { SERVE(FINISH, destroy<Array>(array)); }

int cuMemcpy2DAsync_v2(const Copy2D* copy, Handle stream) {
  return serve(__func__, ACQUIRE, [&] {
    require(copy->from.memory == MEMORY_HOST && copy->to.memory == MEMORY_ARRAY, INVALID_VALUE,
            "only copies from the host to an array are simulated");
    Array& array = find<Array>(copy->to.array);
    require(copy->width_bytes == array.width * sizeof(float) &&
                copy->to.y + copy->height <= array.height && copy->from.pitch == copy->width_bytes &&
                !(copy->from.x_bytes | copy->from.y | copy->to.x_bytes),
            INVALID_VALUE, "the copy is not of whole rows of the array");
    enqueue_pageable(array, &array.texels[copy->to.y * array.width], copy->from.host,
                     copy->width_bytes * copy->height, stream);
  });
}

int cuTexObjectCreate(Handle* handle, const ResourceDescriptor* resource,
                      const TextureDescriptor* sampling, const void* view) {
  return serve(__func__, ACQUIRE, [&] {
    require(resource->type == RESOURCE_ARRAY, INVALID_VALUE, "linear memory cannot be filtered");
    require(!view && !sampling->flags, INVALID_VALUE, "views and flags are not simulated");
    require(sampling->address_mode[0] == ADDRESS_CLAMP && sampling->address_mode[1] == ADDRESS_CLAMP,
            INVALID_VALUE, "coordinates in texels must clamp");
    Array& array = find<Array>(resource->array);
    auto* texture = new Texture;
    texture->array = &array;
    texture->linear = sampling->filter_mode == FILTER_LINEAR;
    *handle = adopt(texture);
  });
}

int cuTexObjectDestroy(Handle texture) { SERVE(FINISH, destroy<Texture>(texture)); }

int cuModuleLoadData(Handle* handle, const char* ptx) {
  return serve(__func__, ACQUIRE, [&] {
    auto module = std::make_unique<Module>();
    module->functions = parse_ptx(ptx);
    *handle = adopt(module.release());
  });
}

int cuModuleUnload(Handle module) { SERVE(FINISH, destroy<Module>(module)); }

int cuModuleGetFunction(Function** function, Handle module, const char* name) {
  SERVE(ACQUIRE, auto& functions = find<Module>(module).functions;
        require(functions.count(name), NOT_FOUND, "the PTX has no such entry");
        *function = &functions[name]);
}

int cuLaunchKernel(Function* function, unsigned blocks, unsigned grid_y, unsigned grid_z,
                   unsigned threads, unsigned block_y, unsigned block_z, unsigned shared_bytes,
                   Handle stream, void** parameters, Handle* extra) {
  SERVE(ACQUIRE, require(grid_y * grid_z * block_y * block_z == 1 && !shared_bytes && !parameters,
                         INVALID_VALUE, "only 1-D launches with packed parameters are simulated");
        launch(function, blocks, threads, stream, extra));
}
}
