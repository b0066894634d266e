#include <string_view>
#include <vector>

#include "binding/exports.h"
#include "binding/operation.h"
#include "binding/scope.h"
#include "query/statfs_mounts.h"

namespace fsinfo {
namespace {

// Each mount point ends in a NUL, and has two IDs: the unique one and the small one.
std::vector<StatfsRequest> ToStatfsRequests(std::string_view paths, const Napi::Float64Array& ids) {
  std::vector<StatfsRequest> requests;
  for (size_t at = 0; at + 1 < ids.ElementLength(); at += 2) {
    const size_t end = paths.find('\0');
    requests.push_back({std::string(paths.substr(0, end)),
                        {static_cast<uint64_t>(ids[at]), static_cast<uint32_t>(ids[at + 1])}});
    paths.remove_prefix(end + 1);
  }
  return requests;
}

// (ticket, mountPoints, ids, measure, pid)
auto PrepareStatfsMounts(const Napi::CallbackInfo& info) {
  return [requests = ToStatfsRequests(ToBytes(info[1]), info[2].As<Napi::Float64Array>()),
          measure = info[3].As<Napi::Boolean>().Value(), scope = ToScope(info[4])](Reply& reply) {
    StatfsMounts(scope.process.get(), requests, measure, reply);
  };
}

}  // namespace

void ExportUsage(Napi::Object exports) {
  ExportOperation<PrepareStatfsMounts>(exports, "statfsMounts");
}

}  // namespace fsinfo
