// The driver API's constants and structures that the simulation needs, laid out as in cuda.h.
#pragma once
#include <cstddef>
#include <cstdint>

enum Result {
  SUCCESS = 0,
  INVALID_VALUE = 1,
  NOT_INITIALIZED = 3,
  INVALID_DEVICE = 101,
  INVALID_CONTEXT = 201,
  INVALID_PTX = 218,
  UNSUPPORTED_PTX_VERSION = 222,
  INVALID_HANDLE = 400,
  NOT_FOUND = 500,
  ILLEGAL_ADDRESS = 700,
};

enum { MULTIPROCESSOR_COUNT = 16, CAPABILITY_MAJOR = 75, CAPABILITY_MINOR = 76 };
enum { FORMAT_FLOAT = 0x20, MEMORY_HOST = 1, MEMORY_ARRAY = 3, RESOURCE_ARRAY = 0 };
enum { ADDRESS_CLAMP = 1, FILTER_LINEAR = 1 };
enum { STREAM_LEGACY = 1, STREAM_PER_THREAD = 2 };
enum { PARAM_END = 0, PARAM_BUFFER = 1, PARAM_SIZE = 2 };

using Handle = uintptr_t;

struct ArrayDescriptor {
  size_t width, height;
  int format;
  unsigned channels;
};

struct Copy2D {
  struct End {
    size_t x_bytes, y;
    int memory;
    char* host;
    Handle device, array;
    size_t pitch;
  } from, to;
  size_t width_bytes, height;
};

struct ResourceDescriptor {
  int type;
  Handle array;
};

struct TextureDescriptor {
  int address_mode[3];
  int filter_mode;
  unsigned flags;
};
