#include <napi.h>

namespace {
Napi::Object Initialize(Napi::Env /*env*/, Napi::Object exports) { return exports; }
}  // namespace

NODE_API_MODULE(fsinfo, Initialize)
