// The operations behind probeDevice.
#include "devices/probed_device.h"

#include <memory>

#include "binding/exports.h"
#include "binding/operation.h"
#include "binding/path.h"

namespace fsinfo {
namespace {

// What JavaScript holds. Jobs share the device, since a stuck one can outlive the handle.
using SharedDevice = std::shared_ptr<ProbedDevice>;

Napi::Value NewProbedDevice(const Napi::CallbackInfo& info) {
  auto handle = std::make_unique<SharedDevice>(std::make_shared<ProbedDevice>());
  const auto external = Napi::External<SharedDevice>::New(
      info.Env(), handle.get(), [](Napi::Env /*env*/, SharedDevice* raw) { delete raw; });
  static_cast<void>(handle.release());  // The finalizer takes it back.
  return external;
}

SharedDevice ToProbedDevice(Napi::Value value) {
  return *value.As<Napi::External<SharedDevice>>().Data();
}

// (ticket, handle, path)
auto PrepareOpenProbedDevice(const Napi::CallbackInfo& info) {
  return [device = ToProbedDevice(info[1]), path = ToPath(info, info[2])](Reply& reply) {
    const auto opened = device->Open(path);
    reply.PutU32(opened->file.get());
    reply.PutBytes(opened->mapper_uuid);
  };
}

// (ticket, handle)
auto PrepareReadDeviceEnds(const Napi::CallbackInfo& info) {
  return [device = ToProbedDevice(info[1])](Reply& /*reply*/) { device->ReadEnds(); };
}

void CloseProbedDevice(const Napi::CallbackInfo& info) { ToProbedDevice(info[0])->Close(); }

}  // namespace

void ExportProbe(Napi::Object exports) {
  exports.Set("newProbedDevice", Napi::Function::New<NewProbedDevice>(exports.Env()));
  ExportOperation<PrepareOpenProbedDevice>(exports, "openProbedDevice");
  ExportOperation<PrepareReadDeviceEnds>(exports, "readDeviceEnds");
  exports.Set("closeProbedDevice", Napi::Function::New<CloseProbedDevice>(exports.Env()));
}

}  // namespace fsinfo
