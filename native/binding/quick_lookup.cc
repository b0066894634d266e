#include "query/quick_lookup.h"

#include <array>
#include <climits>
#include <cstring>

#include "binding/environment.h"
#include "binding/exports.h"

namespace fsinfo {
namespace {

// The path is unchecked. A NUL would cut it short, and a lone surrogate comes as U+FFFD.
bool IsExact(std::string_view path) {
  return path.find('\0') == std::string_view::npos &&
         path.find("\xef\xbf\xbd") == std::string_view::npos;
}

// In plain Node-API, since each call of it costs about a hundredth of the whole.
napi_value CallQuickLookup(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value argument = nullptr;
  void* data = nullptr;
  std::array<char, PATH_MAX + 4>
      bytes;  // Cutting a longer path leaves one that the kernel refuses.
  size_t size = 0;
  if (napi_get_cb_info(env, info, &count, &argument, nullptr, nullptr) != napi_ok ||
      napi_get_value_string_utf8(env, argument, bytes.data(), bytes.size(), &size) != napi_ok ||
      napi_get_instance_data(env, &data) != napi_ok || data == nullptr) {
    return nullptr;
  }

  const auto& environment = *static_cast<const Environment*>(data);
  const std::string_view path(bytes.data(), size);
  QuickLookup lookup;
  if (!environment.use_statmount() || !IsExact(path) || !lookup.Find(path)) return nullptr;

  std::memcpy(environment.words().data(), &lookup.record(), sizeof(MountRecord));
  napi_value text = nullptr;
  napi_create_string_latin1(env, lookup.text().data(), lookup.text().size(), &text);
  return text;
}

}  // namespace

void ExportQuickLookup(Napi::Object exports) {
  const Napi::Env env = exports.Env();
  napi_value function = nullptr;
  NAPI_THROW_IF_FAILED_VOID(env, napi_create_function(env, "quickLookup", NAPI_AUTO_LENGTH,
                                                      CallQuickLookup, nullptr, &function));
  exports.Set("quickLookup", function);
}

}  // namespace fsinfo
