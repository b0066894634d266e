// The operations that `mount` needs on its way. Each replies with an outcome, and
// after a success with its answer.
#include "context/preparations.h"

#include "binding/attempt.h"
#include "binding/exports.h"

namespace fsinfo {
namespace {

// (handle, path) gives the file's mode, or 0 if there is none, and its real path.
auto PrepareFindFile(const Napi::CallbackInfo& info) {
  Path path(ToBytes(info[2]), AttemptHandle::Of(info[1]).directory);
  const Gate gate = GateFor("find " + path.name);
  return Gated(gate, std::move(path), [](const Path& at, Reply& reply) {
    const FoundFile file = FindFile(at).value_or(FoundFile{});
    PutSuccess(reply);
    reply.PutU32(file.mode);
    reply.PutBytes(file.path);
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

// (handle, size) gives a descriptor, which the attempt owns.
auto PrepareMakeHelperLog(const Napi::CallbackInfo& info) {
  return [attempt = AttemptHandle::Of(info[1]).attempt, size = ToU32(info[2])](Reply& reply) {
    Fd log = MakeHelperLog(size);
    PutSuccess(reply);
    reply.PutU32(log.get());
    attempt->Own(std::make_shared<Fd>(std::move(log)));
  };
}

}  // namespace

void ExportPreparations(Napi::Object exports) {
  ExportOperation<PrepareFindFile>(exports, "findFile");
  ExportOperation<PrepareFindOwner>(exports, "findOwner");
  ExportOperation<PrepareMakeHelperLog>(exports, "makeHelperLog");
}

}  // namespace fsinfo
