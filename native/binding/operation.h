#pragma once

#include <napi.h>

#include <string>

#include "binding/environment.h"

namespace fsinfo {

template <auto Prepare>
Napi::Value CallOperation(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  Environment& environment = Environment::Of(env);
  const uint32_t ticket = info[0].As<Napi::Number>().Uint32Value();
  if (ticket == 0) return environment.RunNow(env, [&](Reply& reply) { Prepare(info)(reply); });

  Reply refusal;
  Perform([&](Reply&) { environment.Submit(env, ticket, Prepare(info)); }, refusal);
  return refusal.failed() ? environment.Export(env, refusal) : env.Undefined();
}

// Exports an operation as `name(ticket, ...arguments)`. With ticket 0 it runs at once and returns
// its reply; with any other it goes to the pool and returns undefined.
//
// `Prepare(info)` runs on the JavaScript thread: it copies the arguments, from info[1] on, into
// something callable as an Operation. TypeScript has checked them.
template <auto Prepare>
void ExportOperation(Napi::Object exports, const char* name) {
  exports.Set(name, Napi::Function::New<CallOperation<Prepare>>(exports.Env(), name));
}

inline uint32_t ToU32(Napi::Value value) { return value.As<Napi::Number>().Uint32Value(); }
inline int ToInt(Napi::Value value) { return value.As<Napi::Number>().Int32Value(); }
inline uint64_t ToU64(Napi::Value value) { return value.As<Napi::Number>().Int64Value(); }

// The bytes of a well-formed string or of a Uint8Array.
inline std::string ToBytes(Napi::Value value) {
  if (value.IsString()) return value.As<Napi::String>().Utf8Value();
  const auto bytes = value.As<Napi::Uint8Array>();
  return {bytes.Data(), bytes.Data() + bytes.ElementLength()};
}

}  // namespace fsinfo
