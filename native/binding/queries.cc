#include <utility>

#include "binding/exports.h"
#include "binding/filter.h"
#include "binding/operation.h"
#include "binding/path.h"
#include "binding/scope.h"
#include "kept/access.h"
#include "mountinfo/document.h"
#include "mounts/table.h"
#include "os/support.h"
#include "query/query.h"

namespace fsinfo {
namespace {

// The bits above the needs. src/query/options.ts and target.ts are the other side.
enum RequestFlag : uint32_t {
  kNoFollow = 1 << 16,
  kAutomount = 1 << 17,
  kByDescriptor = 1 << 18,
  kById = 1 << 19,
  kByUniqueId = 1 << 20,
};

Target ToTarget(const Napi::CallbackInfo& info, uint32_t flags, const Scope& scope) {
  const Napi::Value value = info[1];
  if (flags & kByDescriptor) return ToInt(value);
  if (flags & kById) return MountKey{.id = ToU32(value)};
  if (flags & kByUniqueId) return MountKey{.unique_id = ToU64(value)};
  if (info.Length() > 5) return ToPathFrom(value, [&] { return ToBytes(info[5]); });
  return ToPath(info, value, scope.process.get());
}

// (ticket, target, flags, pid, max age[, the working directory of an earlier call])
template <void Answer(const Query&, Reply&)>
auto PrepareQuery(const Napi::CallbackInfo& info) {
  const uint32_t flags = ToU32(info[2]);
  const Scope scope = ToScope(info[3], info[4]);
  Query query{
      .scope = scope,
      .target = ToTarget(info, flags, scope),
      .rules = {.follow_symlinks = !(flags & kNoFollow), .automount = (flags & kAutomount) != 0},
      .needs = flags & kAllNeeds};
  return [query = std::move(query)](Reply& reply) { Answer(query, reply); };
}

// (ticket, pid)
auto PrepareWorkingDirectory(const Napi::CallbackInfo& info) {
  return [scope = ToScope(info[1])](Reply& reply) {
    reply.PutBytes(WorkingDirectory(scope.process.get()));
  };
}

// (ticket, pid, selection)
auto PrepareListMounts(const Napi::CallbackInfo& info) {
  return [scope = ToScope(info[1]), filter = ToMountFilter(info[2])](Reply& reply) {
    reply.EndWithMounts(
        WithView(scope, [&](const View& view) { return ReadSelected(view, filter); }));
  };
}

// (ticket, pid, max age, the serial number of a table that JavaScript has) gives the table's serial
// number and then, unless it is that one, its mounts.
auto PrepareListKeptMounts(const Napi::CallbackInfo& info) {
  return [scope = ToScope(info[1], info[2]), known = ToU64(info[3])](Reply& reply) {
    const TableCache::Table table = WithFallback(scope, WholeTable);
    reply.PutU64(table->serial());
    if (table->serial() != known) reply.PutMounts(table->mounts());
  };
}

// (ticket, bytes)
auto PrepareParseMountinfo(const Napi::CallbackInfo& info) {
  return [document = ToBytes(info[1])](Reply& reply) { ParseMountinfoDocument(document, reply); };
}

auto PrepareKernelSupport(const Napi::CallbackInfo& info) {
  return [enabled = Environment::Of(info.Env()).use_statmount()](Reply& reply) {
    const MountCallSupport calls = enabled ? MountCalls() : MountCallSupport{};
    const StatxSupport statx = ProbeStatx();
    for (const bool supported : {calls.statmount, calls.listmount, calls.options, calls.source,
                                 statx.statx, statx.mount_id, ProbeFanotify()}) {
      reply.PutU32(supported);
    }
  };
}

// A record whose every field differs, by which a test holds the two sides' layouts together.
auto PrepareSampleRecord(const Napi::CallbackInfo& /*info*/) {
  return [](Reply& reply) {
    MountList mounts;
    mounts.Add({.id = 1,
                .parent_id = 2,
                .unique_id = (uint64_t{3} << 32) + 4,
                .parent_unique_id = (uint64_t{5} << 32) + 6,
                .major = 7,
                .minor = 8,
                .attributes = 9,
                .flags = MountRecord::kShared | MountRecord::kSlave | MountRecord::kReadOnly,
                .peer_group = 10,
                .master = 11,
                .propagate_from = 12,
                .text = {}},
               {"root", "point", "type", "source", "options", "super\xff"});
    reply.PutMounts(mounts);
  };
}

}  // namespace

void ExportQueries(Napi::Object exports) {
  ExportOperation<PrepareQuery<AnswerQuery>>(exports, "query");
  ExportOperation<PrepareQuery<AnswerIsMountPoint>>(exports, "isMountPoint");
  ExportOperation<PrepareQuery<AnswerMountAt>>(exports, "mountAt");
  ExportOperation<PrepareWorkingDirectory>(exports, "workingDirectory");
  ExportOperation<PrepareListMounts>(exports, "listMounts");
  ExportOperation<PrepareListKeptMounts>(exports, "listKeptMounts");
  ExportOperation<PrepareParseMountinfo>(exports, "parseMountinfo");
  ExportOperation<PrepareKernelSupport>(exports, "kernelSupport");
  ExportOperation<PrepareSampleRecord>(exports, "sampleRecord");
}

}  // namespace fsinfo
