#include <napi.h>

#include <chrono>
#include <cmath>
#include <memory>

#include "binding/environment.h"
#include "binding/exports.h"
#include "binding/operation.h"

namespace fsinfo {
namespace {

void Attach(const Napi::CallbackInfo& info) {
  auto environment = std::make_unique<Environment>(
      info[0].As<Napi::Uint32Array>(), info[1].As<Napi::Function>(), info[2].As<Napi::Boolean>());
  info.Env().SetInstanceData(environment.release());
}

void Cancel(const Napi::CallbackInfo& info) {
  Environment::Of(info.Env()).Cancel(info.Env(), ToU32(info[0]));
}

// (ticket) gives milliseconds, or Infinity for a call whose turn was not late.
Napi::Value SinceLateTurn(const Napi::CallbackInfo& info) {
  const auto time = Environment::Of(info.Env()).SinceLateTurn(ToU32(info[0]));
  using Milliseconds = std::chrono::duration<double, std::milli>;
  return Napi::Number::New(info.Env(), time ? Milliseconds(*time).count() : HUGE_VAL);
}

Napi::Object Initialize(Napi::Env env, Napi::Object exports) {
  exports.Set("version", FSINFO_VERSION);
  exports.Set("attach", Napi::Function::New<Attach>(env));
  exports.Set("cancel", Napi::Function::New<Cancel>(env));
  exports.Set("sinceLateTurn", Napi::Function::New<SinceLateTurn>(env));
  ExportAttempt(exports);
  ExportBusy(exports);
  ExportContext(exports);
  ExportDevices(exports);
  ExportDrivers(exports);
  ExportProbe(exports);
  ExportMounting(exports);
  ExportNamespaces(exports);
  ExportPreparations(exports);
  ExportQueries(exports);
  ExportQuickLookup(exports);
  ExportSyscalls(exports);
  ExportUsage(exports);
  ExportWatch(exports);
  return exports;
}

}  // namespace
}  // namespace fsinfo

using fsinfo::Initialize;
NODE_API_MODULE(fsinfo, Initialize)
