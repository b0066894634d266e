#pragma once

#include <napi.h>

#include <string>

#include "context/configuration.h"

namespace fsinfo {

// From the `Configuration` of src/addon/drivers.ts.
Configuration ToConfiguration(Napi::Value value, const std::string& directory);

}  // namespace fsinfo
