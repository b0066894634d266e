// The operations that `mount` and `unmount` need on their way. Each replies with an outcome, and
// after a success with its answer.
#include "context/preparations.h"

#include "binding/attempt.h"
#include "binding/exports.h"
#include "path/identity.h"

namespace fsinfo {
namespace {

// An operation on (handle, place, …), where a relative path starts as it did for the handle.
template <typename Work>
auto AtPlace(const Napi::CallbackInfo& info, const std::string& name, Work work) {
  Place place = ToPlace(info[2], AttemptHandle::Of(info[1]).directory);
  const Gate gate = GateFor(name + place.path.name);
  return Gated(gate, std::move(place), [work](const Place& at, Reply& reply) {
    PutSuccess(reply);
    work(at, reply);
  });
}

// (handle, place, follow) gives its name, the ID of its mount, and whether it is that mount's root:
// 0 for unknown, 1 for no and 2 for yes.
auto PrepareLocatePlace(const Napi::CallbackInfo& info) {
  const bool follow = info[3].ToBoolean();
  return AtPlace(info, "locate ", [follow](const Place& place, Reply& reply) {
    const Fd file = OpenPlace(place, {.follow_symlinks = follow});
    const Identity identity = Identify(file.get(), false);
    reply.PutBytes(NameOf(file));
    reply.PutU32(identity.mount.id);
    reply.PutU32(identity.is_mount_root ? 1 + static_cast<int>(*identity.is_mount_root) : 0);
  });
}

// (handle, path) gives the file's mode, or 0 if there is none, and its real path.
auto PrepareFindFile(const Napi::CallbackInfo& info) {
  return AtPlace(info, "find ", [](const Place& place, Reply& reply) {
    const FoundFile file = FindFile(place.path).value_or(FoundFile{});
    reply.PutU32(file.mode);
    reply.PutBytes(file.path);
  });
}

// (handle, path, mode)
auto PrepareMakeDirectories(const Napi::CallbackInfo& info) {
  const auto attempt = AttemptHandle::Of(info[1]).attempt;
  return AtPlace(info, "mkdir ", [attempt, mode = ToU32(info[3])](const Place& place, Reply&) {
    attempt->CheckWanted("mkdir");
    MakeDirectories(place.path, mode);
  });
}

// (name, is a group's) gives whether there is one of that name, and its ID.
auto PrepareFindOwner(const Napi::CallbackInfo& info) {
  const bool is_group = info[2].ToBoolean();
  return Gated(GateFor("owner"), ToBytes(info[1]),
               [is_group](const std::string& name, Reply& reply) {
                 const auto id = is_group ? FindGroup(name) : FindUser(name);
                 PutSuccess(reply);
                 reply.PutU32(id.has_value());
                 reply.PutU32(id.value_or(0));
               });
}

// (handle, size) gives a descriptor, which the attempt keeps.
auto PrepareMakeHelperLog(const Napi::CallbackInfo& info) {
  return [attempt = AttemptHandle::Of(info[1]).attempt, size = ToU32(info[2])](Reply& reply) {
    Fd log = MakeHelperLog(size);
    PutSuccess(reply);
    reply.PutU32(log.get());
    attempt->Keep(std::move(log), "memfd_create");
  };
}

}  // namespace

void ExportPreparations(Napi::Object exports) {
  ExportOperation<PrepareLocatePlace>(exports, "locatePlace");
  ExportOperation<PrepareFindFile>(exports, "findFile");
  ExportOperation<PrepareMakeDirectories>(exports, "makeDirectories");
  ExportOperation<PrepareFindOwner>(exports, "findOwner");
  ExportOperation<PrepareMakeHelperLog>(exports, "makeHelperLog");
}

}  // namespace fsinfo
