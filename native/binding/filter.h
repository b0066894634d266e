#pragma once

#include <napi.h>

#include "binding/operation.h"
#include "mounts/filter.h"

namespace fsinfo {

// From a Selection of src/addon/selection.ts, or undefined for the whole table.
inline MountFilter ToMountFilter(Napi::Value value) {
  MountFilter filter;
  if (value.IsUndefined()) return filter;
  const auto object = value.As<Napi::Object>();
  const auto bytes = [&](const char* key) {
    const Napi::Value given = object.Get(key);
    return given.IsUndefined() ? std::nullopt : std::optional(ToBytes(given));
  };

  if (const Napi::Value given = object.Get("devices"); !given.IsUndefined()) {
    const auto numbers = given.As<Napi::Uint32Array>();
    auto& devices = filter.devices.emplace();
    for (size_t i = 0; i + 1 < numbers.ElementLength(); i += 2) {
      devices.push_back({numbers[i], numbers[i + 1]});
    }
  }
  if (const Napi::Value given = object.Get("types"); !given.IsUndefined()) {
    const auto names = given.As<Napi::Array>();
    filter.types = {.names = {}, .inverted = object.Get("otherTypes").ToBoolean()};
    for (uint32_t i = 0; i < names.Length(); i++) filter.types->names.push_back(ToBytes(names[i]));
  }
  filter.source = bytes("source");
  filter.under = bytes("under");
  filter.context =
      static_cast<MountFilter::Context>(object.Get("context").ToNumber().Uint32Value());
  filter.directory = bytes("directory").value_or("/");
  return filter;
}

}  // namespace fsinfo
