#include <array>
#include <utility>

#include "binding/exports.h"
#include "binding/operation.h"
#include "binding/path.h"
#include "binding/scope.h"
#include "kept/access.h"
#include "mountinfo/document.h"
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
  if (info.Length() > 5) return Path(ToBytes(value), ToBytes(info[5]));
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
      .needs = flags & (kNoFollow - 1)};
  return [query = std::move(query)](Reply& reply) { Answer(query, reply); };
}

// (ticket, pid)
auto PrepareWorkingDirectory(const Napi::CallbackInfo& info) {
  return [scope = ToScope(info[1])](Reply& reply) {
    reply.PutBytes(WorkingDirectory(scope.process.get()));
  };
}

// Calls `show(reply, isFront)` with each part of a preview.
Preview ToPreview(const Napi::Function& show) {
  return Preview([show](const MountList& mounts, Preview::End end) {
    const Napi::Env env = show.Env();
    const Napi::HandleScope scope(env);
    Reply part;
    part.PutMounts(mounts);
    const std::array<napi_value, 2> args{Environment::Of(env).Export(env, part),
                                         Napi::Boolean::New(env, end == Preview::End::kFront)};
    // Not show.Call, which aborts the process if the script is stopped, as by a timeout of node:vm.
    const napi_status status =
        napi_call_function(env, env.Undefined(), show, args.size(), args.data(), nullptr);
    if (status != napi_ok) throw SystemError{ECANCELED, "fsinfo"};
  });
}

// (ticket, pid, max age, show, the serial number of a table that JavaScript has) gives the table's
// serial number and then, unless it is that one, what the preview has not shown.
auto PrepareListMounts(const Napi::CallbackInfo& info) {
  // Only a call that runs at once is on the thread that may use `show`.
  const auto show = ToU32(info[0]) == 0 ? info[3].As<Napi::Function>() : Napi::Function();
  return [scope = ToScope(info[1], info[2]), show, known = ToU64(info[4])](Reply& reply) {
    Preview preview = ToPreview(show);
    const TableCache::Table table = WithFallback(scope, [&](const Scope& chosen) {
      return TableAccess(chosen).Whole(show.IsEmpty() ? nullptr : &preview);
    });
    reply.PutU64(table->serial());
    if (table->serial() != known) preview.PutRest(table->mounts(), reply);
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
  ExportOperation<PrepareParseMountinfo>(exports, "parseMountinfo");
  ExportOperation<PrepareKernelSupport>(exports, "kernelSupport");
  ExportOperation<PrepareSampleRecord>(exports, "sampleRecord");
}

}  // namespace fsinfo
