// The native methods of io.sparkpwl.testing.SimulatedDriver.
#include <jni.h>

#include "state.h"

namespace {

std::string text(JNIEnv* env, jstring string) {
  const char* characters = env->GetStringUTFChars(string, nullptr);
  std::string copy = characters;
  env->ReleaseStringUTFChars(string, characters);
  return copy;
}

struct Locked {
  std::lock_guard<std::mutex> guard{state().lock};
  State* operator->() { return &state(); }
};

}  // namespace

#define METHOD(result, name, ...) \
  extern "C" result Java_io_sparkpwl_testing_SimulatedDriver_##name(JNIEnv* env, jclass, ##__VA_ARGS__)

METHOD(void, reset) {
  Locked s;
  s->settings = {};
  s->counts.clear();
  s->most_busy_streams = 0;
  for (bool& corrupt : s->corrupt) corrupt = false;
}

METHOD(void, truncateWeights) { Locked()->settings.truncate_weights = true; }
METHOD(void, shiftTexels, jfloat shift) { Locked()->settings.texel_shift = shift; }
METHOD(void, faultKernels) { Locked()->settings.kernels_fault = true; }
METHOD(void, driverVersion, jint version) { Locked()->settings.driver_version = version; }
METHOD(void, computeCapability, jint major) { Locked()->settings.capability_major = major; }

METHOD(void, fail, jstring call, jint after, jint result) {
  Locked s;
  s->settings.failing_call = text(env, call);
  s->settings.calls_before_failure = after;
  s->settings.failure = result;
}

METHOD(jboolean, failurePending) { return Locked()->settings.calls_before_failure >= 0; }
METHOD(jlong, count, jstring name) { return Locked()->counts[text(env, name)]; }
METHOD(jlong, mostBusyStreams) { return Locked()->most_busy_streams; }

METHOD(jint, live, jstring kind) {
  Locked s;
  std::string wanted = text(env, kind);
  int count = 0;
  for (auto& [handle, resource] : s->resources) count += wanted.empty() || wanted == resource->kind();
  for (int retained : s->retained) count += wanted.empty() ? retained : 0;
  return count;
}

METHOD(jstring, takeViolations) {
  std::string taken;
  taken.swap(Locked()->violations);
  return env->NewStringUTF(taken.c_str());
}
