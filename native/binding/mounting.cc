// The operations that make, change and remove mounts, at the place of their handle. Each replies
// with an outcome, and after a success with a list of the mount, if it gives one.
#include "binding/attempt.h"
#include "binding/drivers.h"
#include "binding/exports.h"
#include "context/bind.h"
#include "context/filesystem.h"
#include "context/unmount.h"
#include "context/unmount_tree.h"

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

// From (handle, changes, configuration).
FilesystemRequest ToFilesystemRequest(const Napi::CallbackInfo& info) {
  return {ToConfiguration(info[3], AttemptHandle::Of(info[1]).directory), ToChanges(info[2])};
}

// An operation that calls `work(attempt, place, request)`. `name` and the place choose its gate.
template <typename Request, typename Work>
auto AtPlace(const Napi::CallbackInfo& info, const std::string& name, Request request, Work work) {
  const AttemptHandle& handle = AttemptHandle::Of(info[1]);
  return Gated(
      GateFor(name + handle.place_name), std::move(request),
      [attempt = handle.attempt, place = handle.place, work](const Request& all, Reply& reply) {
        PutSuccess(reply);
        if constexpr (std::is_void_v<decltype(work(*attempt, *place, all))>) {
          work(*attempt, *place, all);
        } else {
          reply.PutMounts(work(*attempt, *place, all));
        }
      });
}

// (handle, source, recursive, changes, idmap, whether that is recursive). The map is null,
// { namespace } or { uid, gid }.
auto PrepareBind(const Napi::CallbackInfo& info) {
  const std::string& directory = AttemptHandle::Of(info[1]).directory;
  BindRequest request{ToPathOrFd(info[2], directory),
                      info[3].ToBoolean(),
                      ToChanges(info[4]),
                      {},
                      info[6].ToBoolean()};
  if (!info[5].IsNull()) {
    const auto idmap = info[5].As<Napi::Object>();
    if (idmap.Has("namespace")) {
      request.idmap = ToPathOrFd(idmap.Get("namespace"), directory);
    } else {
      request.idmap = IdMaps{ToBytes(idmap.Get("uid")), ToBytes(idmap.Get("gid"))};
    }
  }
  const std::string name = "bind " + Spell(request.source);
  return AtPlace(info, name, std::move(request), Bind);
}

// (handle, from, changes)
auto PrepareMove(const Napi::CallbackInfo& info) {
  const AttemptHandle& handle = AttemptHandle::Of(info[1]);
  MoveRequest request{handle.ToFileInScope(info[2], handle.place->scope), ToChanges(info[3])};
  const std::string name = "move " + Spell(request.source);
  return AtPlace(info, name, std::move(request), Move);
}

auto PrepareMountFilesystem(const Napi::CallbackInfo& info) {
  FilesystemRequest request = ToFilesystemRequest(info);
  const std::string name = "mount " + request.configuration.source;
  return AtPlace(info, name, std::move(request), MountFilesystem);
}

// (handle, changes)
auto PrepareChangeMount(const Napi::CallbackInfo& info) {
  return AtPlace(info, "change ", ToChanges(info[2]), ChangeMount);
}

// (handle)
auto PrepareKeepMount(const Napi::CallbackInfo& info) {
  return AtPlace(info, "keep ", 0, [](Attempt& attempt, const Place& place, int) {
    return KeepMount(attempt, place);
  });
}

auto PrepareRemount(const Napi::CallbackInfo& info) {
  return AtPlace(info, "remount ", ToFilesystemRequest(info), Remount);
}

// (handle, flags, types). The last is null unless it is recursive, and else names the local types.
auto PrepareUnmount(const Napi::CallbackInfo& info) {
  const bool recursive = !info[3].IsNull();
  TreeUnmount request{ToInt(info[2]), {}};
  for (uint32_t i = 0; recursive && i < info[3].As<Napi::Array>().Length(); i++) {
    request.local_types.push_back(ToBytes(info[3].As<Napi::Array>().Get(i)));
  }
  const std::string name =
      (recursive ? "unmount tree " : "unmount ") + std::to_string(request.flags);
  return AtPlace(info, name, std::move(request),
                 [recursive](const Attempt& attempt, const Place& place, const TreeUnmount& all) {
                   if (recursive) return UnmountTree(attempt, place, all);
                   Unmount(attempt, place, all.flags);
                 });
}

// (handle, whether flags are to follow) gives, in place of a mount, the path that a helper is to
// mount on.
auto PrepareBeginHelper(const Napi::CallbackInfo& info) {
  AttemptHandle& handle = AttemptHandle::Of(info[1]);
  const auto helper = std::make_shared<HelperPlace>();
  handle.attempt->Own(helper);
  handle.helper = helper;
  return Gated(GateFor("helper " + handle.place_name), handle.place,
               [helper, has_flags = info[2].ToBoolean().Value()](
                   const std::shared_ptr<const Place>& place, Reply& reply) {
                 PutSuccess(reply);
                 reply.PutBytes(helper->Prepare(*place, has_flags));
               });
}

// (handle, changes) gives an empty list if the helper has mounted nothing.
auto PrepareFinishHelper(const Napi::CallbackInfo& info) {
  return AtPlace(info, "finish ", ToChanges(info[2]),
                 [helper = AttemptHandle::Of(info[1]).helper](Attempt& attempt, const Place& place,
                                                              const Changes& changes) {
                   return helper->Finish(attempt, place, changes);
                 });
}

// (handle), which may have been abandoned.
auto PrepareDiscardHelper(const Napi::CallbackInfo& info) {
  return AtPlace(info, "discard ", AttemptHandle::Of(info[1]).helper,
                 [](const Attempt&, const Place& place,
                    const std::shared_ptr<HelperPlace>& helper) { helper->Discard(place.scope); });
}

}  // namespace

void ExportMounting(Napi::Object exports) {
  ExportOperation<PrepareBind>(exports, "bind");
  ExportOperation<PrepareMove>(exports, "moveMount");
  ExportOperation<PrepareMountFilesystem>(exports, "mountFilesystem");
  ExportOperation<PrepareChangeMount>(exports, "changeMount");
  ExportOperation<PrepareKeepMount>(exports, "keepMount");
  ExportOperation<PrepareRemount>(exports, "remount");
  ExportOperation<PrepareUnmount>(exports, "unmount");
  ExportOperation<PrepareBeginHelper>(exports, "beginHelper");
  ExportOperation<PrepareFinishHelper>(exports, "finishHelper");
  ExportOperation<PrepareDiscardHelper>(exports, "discardHelper");
}

}  // namespace fsinfo
