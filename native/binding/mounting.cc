// The operations that make, change and remove mounts. Each replies with an outcome, and after a
// success with the mount, unless it says otherwise.
#include "binding/attempt.h"
#include "binding/drivers.h"
#include "binding/exports.h"
#include "binding/path.h"
#include "binding/scope.h"
#include "context/bind.h"
#include "context/filesystem.h"
#include "context/unmount.h"

namespace fsinfo {
namespace {

// From [[set, clear, recursive]…, [propagation…]].
Changes ToChanges(Napi::Value value) {
  const auto flags = value.As<Napi::Array>().Get(0U).As<Napi::Array>();
  const auto propagation = value.As<Napi::Array>().Get(1U).As<Napi::Array>();
  Changes changes;
  for (uint32_t i = 0; i < flags.Length(); i++) {
    const auto item = flags.Get(i).As<Napi::Array>();
    changes.flags.push_back({ToU32(item.Get(0U)), ToU32(item.Get(1U)), item.Get(2U).ToBoolean()});
  }
  for (uint32_t i = 0; i < propagation.Length(); i++) {
    changes.propagation.push_back(ToU32(propagation.Get(i)));
  }
  return changes;
}

Scope OwnScope(Napi::Env env) { return ToScope(Napi::Number::New(env, 0)); }

// From (handle, place, changes, configuration).
FilesystemRequest ToFilesystemRequest(const Napi::CallbackInfo& info) {
  const std::string& directory = AttemptHandle::Of(info[1]).directory;
  return {OwnScope(info.Env()), ToPlace(info[2], directory), ToConfiguration(info[4], directory),
          ToChanges(info[3])};
}

// An operation whose `work(attempt, request)` gives a mount.
template <typename Request, typename Work>
auto Mounting(const Napi::CallbackInfo& info, std::string name, Request request, Work work) {
  const Gate gate = GateFor(name.append(request.place.path.name));
  return Gated(
      gate, std::move(request),
      [attempt = AttemptHandle::Of(info[1]).attempt, work](const Request& all, Reply& reply) {
        const MountList mount = work(*attempt, all);
        PutSuccess(reply);
        reply.PutMounts(mount);
      });
}

// (handle, source, place, recursive, changes, pid, idmap), where the last is null, a user
// namespace, or [UID map, GID map].
auto PrepareBind(const Napi::CallbackInfo& info) {
  const std::string& directory = AttemptHandle::Of(info[1]).directory;
  BindRequest request{ToScope(info[6]),    ToPlace(info[2], directory), ToPlace(info[3], directory),
                      info[4].ToBoolean(), ToChanges(info[5]),          {}};
  if (const Process* process = request.scope.process.get()) {
    request.place.path = ToPath(info, info[3], process);
  }
  if (info[7].IsArray()) {
    const auto maps = info[7].As<Napi::Array>();
    request.idmap = IdMaps{ToBytes(maps.Get(0U)), ToBytes(maps.Get(1U))};
  } else if (!info[7].IsNull()) {
    request.idmap = ToPlace(info[7], directory);
  }
  std::string name = "bind " + std::to_string(ToInt(info[6])) + request.source.path.name;
  return Mounting(info, std::move(name), std::move(request), Bind);
}

// (handle, from, to, changes)
auto PrepareMove(const Napi::CallbackInfo& info) {
  const std::string& directory = AttemptHandle::Of(info[1]).directory;
  MoveRequest request{OwnScope(info.Env()), ToPlace(info[2], directory),
                      ToPlace(info[3], directory), ToChanges(info[4]).propagation};
  std::string name = "move " + request.source.path.name;
  return Mounting(info, std::move(name), std::move(request), Move);
}

auto PrepareMountFilesystem(const Napi::CallbackInfo& info) {
  FilesystemRequest request = ToFilesystemRequest(info);
  std::string name = "mount " + request.configuration.source;
  return Mounting(info, std::move(name), std::move(request), MountFilesystem);
}

// After the arguments of a request, whether to give the mount.
auto PrepareRemount(const Napi::CallbackInfo& info) {
  const bool describe = info[5].ToBoolean();
  return Mounting(info, describe ? "remount " : "change ", ToFilesystemRequest(info),
                  [describe](Attempt& attempt, const FilesystemRequest& request) {
                    return Remount(attempt, request, describe);
                  });
}

// (path, flags, ID) gives no mount.
auto PrepareUnmount(const Napi::CallbackInfo& info) {
  Place place{ToPath(info, info[1]), Fd()};
  const int flags = ToInt(info[2]);
  const Gate gate = GateFor("unmount " + std::to_string(flags) + place.path.name);
  return Gated(gate, std::move(place), [flags, id = ToU32(info[3])](const Place& at, Reply& reply) {
    Unmount(at.path, flags, id);
    PutSuccess(reply);
  });
}

}  // namespace

void ExportMounting(Napi::Object exports) {
  ExportOperation<PrepareBind>(exports, "bind");
  ExportOperation<PrepareMove>(exports, "moveMount");
  ExportOperation<PrepareMountFilesystem>(exports, "mountFilesystem");
  ExportOperation<PrepareRemount>(exports, "remount");
  ExportOperation<PrepareUnmount>(exports, "unmount");
}

}  // namespace fsinfo
