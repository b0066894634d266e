// The operations behind FsContext and checkOptions. Each replies with an outcome, unless it says
// otherwise. The attempt of a context keeps its descriptor.
#include "binding/attempt.h"
#include "binding/exports.h"
#include "context/abi.h"
#include "context/filesystem.h"

namespace fsinfo {
namespace {

using Settings = std::vector<Setting>;

// Replies with the outcome of one setting, and says whether it was taken.
bool PutConfigured(Reply& reply, const Fd& context, const Setting& setting) {
  try {
    PutSuccess(reply, Configure(context, setting));
    return true;
  } catch (const SystemError& error) {
    PutFailure(reply, error);
    return false;
  }
}

// (handle, type)
auto PrepareOpen(const Napi::CallbackInfo& info) {
  AttemptHandle& handle = AttemptHandle::Of(info[1]);
  const std::string type = ToBytes(info[2]);
  handle.directory.clear();
  return Gated(handle.Record(type), type,
               [attempt = handle.attempt](const std::string& fs_type, Reply& reply) {
                 attempt->Keep(OpenContext(fs_type), "fsopen");
                 PutSuccess(reply);
               });
}

// (handle, place)
auto PreparePick(const Napi::CallbackInfo& info) {
  AttemptHandle& handle = AttemptHandle::Of(info[1]);
  PathOrFd place = ToPathOrFd(info[2], std::exchange(handle.directory, {}));
  const Gate gate = handle.Record(Spell(place));
  return Gated(gate, std::move(place),
               [attempt = handle.attempt](const PathOrFd& at, Reply& reply) {
                 try {
                   attempt->Keep(PickContext(Open(nullptr, at)), "fspick");
                 } catch (SystemError& error) {
                   error.syscall = "fspick";
                   throw;
                 }
                 PutSuccess(reply);
               });
}

// Most drivers look a path up when it is set. But a source is looked up only by the command that
// ends the settings, and so is every option in a driver that is older than contexts.
std::string DirectoryFor(const Settings& settings, AttemptHandle& handle) {
  std::string current = WorkingDirectory(nullptr);
  for (const Setting& setting : settings) {
    if (setting.key.empty() && !handle.directory.empty())
      return std::exchange(handle.directory, {});
    const bool may_be_path = setting.command == abi::kSetString && !setting.value.starts_with('/');
    if (may_be_path && (handle.directory.empty() || setting.key == "source")) {
      handle.directory = current;
    }
  }
  return current;
}

// (handle, settings) gives an outcome for each setting, up to the first that fails.
auto PrepareConfigure(const Napi::CallbackInfo& info) {
  AttemptHandle& handle = AttemptHandle::Of(info[1]);
  Settings settings = ToSettings(info[2]);
  const Gate gate = handle.Record(Spell(settings));
  const std::string directory = DirectoryFor(settings, handle);
  return Gated(gate, std::move(settings),
               [attempt = handle.attempt, directory](const Settings& all, Reply& reply) {
                 InDirectory(directory, [&] {
                   for (const Setting& setting : all) {
                     if (!PutConfigured(reply, *attempt->Borrow("fsconfig"), setting)) return;
                   }
                 });
               });
}

// (handle, place, attributes)
auto PrepareMount(const Napi::CallbackInfo& info) {
  const auto attempt = AttemptHandle::Of(info[1]).attempt;
  PathOrFd place = ToPathOrFd(info[2], WorkingDirectory(nullptr));
  const Gate gate = GateFor("mount " + Spell(place));
  return Gated(gate, std::move(place),
               [attempt, attributes = ToU32(info[3])](const PathOrFd& target, Reply& reply) {
                 PutSuccess(reply, MountKept(*attempt, target, attributes));
               });
}

// (type, settings) gives the outcome of opening, then one for every setting.
auto PrepareTrySettings(const Napi::CallbackInfo& info) {
  const std::string fs_type = ToBytes(info[1]);
  Settings settings = ToSettings(info[2]);
  const Gate gate = GateFor(fs_type + Spell(settings));
  return Gated(gate, std::move(settings),
               [fs_type, directory = WorkingDirectory(nullptr)](const Settings& all, Reply& reply) {
                 const Fd context = OpenContext(fs_type);
                 PutSuccess(reply);
                 InDirectory(directory, [&] {
                   for (const Setting& setting : all) PutConfigured(reply, context, setting);
                 });
               });
}

}  // namespace

void ExportContext(Napi::Object exports) {
  ExportOperation<PrepareOpen>(exports, "openContext");
  ExportOperation<PreparePick>(exports, "pickContext");
  ExportOperation<PrepareConfigure>(exports, "configureContext");
  ExportOperation<PrepareMount>(exports, "mountContext");
  ExportOperation<PrepareTrySettings>(exports, "trySettings");
}

}  // namespace fsinfo
