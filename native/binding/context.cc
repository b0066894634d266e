// The operations behind fsinfo/context: the only ones that change anything. Each replies with an
// outcome, unless it says otherwise.
#include <fcntl.h>
#include <sys/mount.h>

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "binding/exports.h"
#include "binding/operation.h"
#include "context/fs_context.h"

namespace fsinfo {
namespace {

// What JavaScript holds. Jobs share the context, since a stuck one can outlive the handle.
struct Handle {
  std::shared_ptr<FsContext> context = std::make_shared<FsContext>();
  // A hash of all that the context has been told, so the same for a second try at the same thing.
  uint64_t history = 0;

  Gate Record(const std::string& text) {
    history = history * 31 + std::hash<std::string>()(text);
    return {Gate::Kind::kFilesystem, history};
  }
};

// Repeats of a step that hangs share a gate, which bounds their threads. Nothing else shares it:
// an unmount must not wait behind the queries that are stuck on its mount.
Gate GateFor(const std::string& text) { return Handle().Record(text); }

// For a handle that was never disposed, when it is collected or its worker ends.
void Finalize(Napi::Env /*env*/, Handle* raw) {
  const std::unique_ptr<Handle> handle(raw);
  if (!handle->context) return;
  handle->context->Abandon();
  try {
    Pool::Get().Submit([context = handle->context] { context->Close(); });
  } catch (const SystemError&) {
    handle->context->Close();
  }
}

Napi::Value NewContext(const Napi::CallbackInfo& info) {
  auto handle = std::make_unique<Handle>();
  const auto external = Napi::External<Handle>::New(info.Env(), handle.get(), Finalize);
  static_cast<void>(handle.release());  // Finalize takes it back.
  return external;
}

Handle& ToHandle(Napi::Value value) {
  Handle& handle = *value.As<Napi::External<Handle>>().Data();
  // A getter among the caller's arguments can dispose of the context after JavaScript has checked.
  if (!handle.context) throw SystemError{EBADF, "fsconfig"};
  return handle;
}

// A copy, since the caller may close its own while the job waits.
Fd ToFd(Napi::Value value) { return Fd(Check(fcntl(ToInt(value), F_DUPFD_CLOEXEC, 3), "fcntl")); }

// Arguments that own descriptors are shared, because an Operation must be copyable. The job moves
// them out, so that they are closed before its reply is seen.
std::shared_ptr<Place> ToPlace(Napi::Value value) {
  return std::make_shared<Place>(value.IsNumber() ? Place{"", ToFd(value)}
                                                  : Place{ToBytes(value), Fd()});
}

// From an array of [command, key, bytes or descriptor].
std::shared_ptr<std::vector<Setting>> ToSettings(Napi::Value value) {
  const auto list = value.As<Napi::Array>();
  auto settings = std::make_shared<std::vector<Setting>>();
  for (uint32_t i = 0; i < list.Length(); i++) {
    const auto item = list.Get(i).As<Napi::Array>();
    const auto data = ToPlace(item.Get(2U));
    settings->push_back(
        {ToU32(item.Get(0U)), ToBytes(item.Get(1U)), std::move(data->path), std::move(data->fd)});
  }
  return settings;
}

std::string Spell(const std::vector<Setting>& settings) {
  std::string text;
  for (const Setting& setting : settings) text += setting.key + '=' + setting.value + ',';
  return text;
}

void PutOutcome(Reply& reply, const Outcome& outcome) {
  reply.PutU32(outcome.code);
  reply.PutBytes(outcome.syscall);
  reply.PutU32(outcome.messages.size());
  for (const std::string& message : outcome.messages) reply.PutBytes(message);
}

// (handle, type)
auto OpenContext(const Napi::CallbackInfo& info) {
  Handle& handle = ToHandle(info[1]);
  const std::string fs_type = ToBytes(info[2]);
  return [context = handle.context, gate = handle.Record(fs_type), fs_type](Reply& reply) {
    const GatePass pass(gate);
    PutOutcome(reply, context->Open(fs_type));
  };
}

// (handle, place)
auto PickContext(const Napi::CallbackInfo& info) {
  Handle& handle = ToHandle(info[1]);
  const auto place = ToPlace(info[2]);
  return [context = handle.context, gate = handle.Record(place->path), place](Reply& reply) {
    const GatePass pass(gate);
    PutOutcome(reply, context->Pick(std::exchange(*place, {})));
  };
}

// (handle, settings) gives an outcome for each setting, up to the first that fails.
auto ConfigureContext(const Napi::CallbackInfo& info) {
  Handle& handle = ToHandle(info[1]);
  const auto settings = ToSettings(info[2]);
  return
      [context = handle.context, gate = handle.Record(Spell(*settings)), settings](Reply& reply) {
        const GatePass pass(gate);
        for (const Setting& setting : std::exchange(*settings, {})) {
          const Outcome outcome = context->Configure(setting);
          PutOutcome(reply, outcome);
          if (outcome.code != 0) return;
        }
      };
}

// (handle, place, attributes)
auto MountContext(const Napi::CallbackInfo& info) {
  const auto place = ToPlace(info[2]);
  return [context = ToHandle(info[1]).context, place, attributes = ToU32(info[3])](Reply& reply) {
    const GatePass pass(GateFor("mount " + place->path));
    PutOutcome(reply, context->Mount(std::exchange(*place, {}), attributes));
  };
}

// (handle) gives nothing. The handle is of no use afterwards.
auto CloseContext(const Napi::CallbackInfo& info) {
  const auto context = std::exchange(ToHandle(info[1]).context, nullptr);
  context->Abandon();
  return [context](Reply&) { context->Close(); };
}

// (type, settings) gives the outcome of opening, then one for every setting.
auto TrySettings(const Napi::CallbackInfo& info) {
  return [fs_type = ToBytes(info[1]), settings = ToSettings(info[2])](Reply& reply) {
    const GatePass pass(GateFor(fs_type + Spell(*settings)));
    FsContext context;
    const Outcome opening = context.Open(fs_type);
    PutOutcome(reply, opening);
    if (opening.code != 0) return;
    for (const Setting& setting : *settings) PutOutcome(reply, context.Configure(setting));
  };
}

// (path, flags)
auto Unmount(const Napi::CallbackInfo& info) {
  return [path = ToBytes(info[1]), flags = ToInt(info[2])](Reply& reply) {
    const GatePass pass(GateFor("unmount " + std::to_string(flags) + path));
    PutOutcome(reply, {umount2(path.c_str(), flags) < 0 ? errno : 0, "umount"});
  };
}

}  // namespace

void ExportContext(Napi::Object exports) {
  exports.Set("newContext", Napi::Function::New<NewContext>(exports.Env()));
  ExportOperation<OpenContext>(exports, "openContext");
  ExportOperation<PickContext>(exports, "pickContext");
  ExportOperation<ConfigureContext>(exports, "configureContext");
  ExportOperation<MountContext>(exports, "mountContext");
  ExportOperation<CloseContext>(exports, "closeContext");
  ExportOperation<TrySettings>(exports, "trySettings");
  ExportOperation<Unmount>(exports, "unmount");
}

}  // namespace fsinfo
