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
  return {directory,
          ToBytes(parts.Get(0U)),
          ToSettings(parts.Get(1U)),
          ToBytes(parts.Get(2U)),
          ToU32(parts.Get(3U)),
          ToBytes(parts.Get(4U))};
}

void ExportDrivers(Napi::Object exports) {
  exports.Set("offersContexts", Napi::Function::New<OffersContexts>(exports.Env()));
  ExportOperation<PrepareOpenLoopDevice>(exports, "openLoopDevice");
}

}  // namespace fsinfo
