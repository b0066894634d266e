// The operations that get a filesystem's source and options ready for its driver.
#include "binding/drivers.h"

#include "binding/attempt.h"
#include "binding/exports.h"
#include "context/loop.h"

namespace fsinfo {
namespace {

// (attributes)
Napi::Value OffersContexts(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), AreContextsOffered(ToU32(info[0])));
}

// (handle, image, device, offset, size limit, read-only) gives the path of a loop device, which the
// attempt keeps open.
auto PrepareOpenLoopDevice(const Napi::CallbackInfo& info) {
  const LoopRequest request{ToBytes(info[2]), ToBytes(info[3]), ToU64(info[4]), ToU64(info[5]),
                            info[6].ToBoolean()};
  return Gated(
      GateFor("loop " + request.image), request,
      [attempt = AttemptHandle::Of(info[1]).attempt](const LoopRequest& all, Reply& reply) {
        LoopDevice device = OpenLoopDevice(*attempt, all);
        attempt->Keep(std::move(device.fd), "ioctl");
        PutSuccess(reply);
        reply.PutBytes(device.path);
      });
}

}  // namespace

Configuration ToConfiguration(Napi::Value value, const std::string& directory) {
  const auto parts = value.As<Napi::Array>();
  Configuration configuration{.directory = directory,
                              .type = ToBytes(parts.Get(0U)),
                              .settings = ToSettings(parts.Get(1U)),
                              .source = ToBytes(parts.Get(2U)),
                              .flags = ToU32(parts.Get(3U)),
                              .data = ToBytes(parts.Get(4U))};
  if (parts.Get(5U).IsArray()) {
    const auto layers = parts.Get(5U).As<Napi::Array>();
    for (uint32_t i = 0; i < layers.Length(); i++)
      configuration.layers.push_back(ToBytes(layers.Get(i)));
  }
  if (!parts.Get(6U).IsUndefined()) configuration.directory = ToBytes(parts.Get(6U));
  return configuration;
}

void ExportDrivers(Napi::Object exports) {
  exports.Set("offersContexts", Napi::Function::New<OffersContexts>(exports.Env()));
  ExportOperation<PrepareOpenLoopDevice>(exports, "openLoopDevice");
}

}  // namespace fsinfo
