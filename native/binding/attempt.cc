#include "binding/attempt.h"

#include <fcntl.h>

#include "binding/exports.h"
#include "binding/path.h"
#include "binding/scope.h"

namespace fsinfo {
namespace {

AttemptHandle& Unwrap(Napi::Value value) {
  return *value.As<Napi::External<AttemptHandle>>().Data();
}

void MarkClosed(AttemptHandle& handle) {
  handle.closed = true;
  handle.attempt->Abandon();
  handle.place.reset();
  handle.helper.reset();
}

// The descriptors go with a job that nobody waits for or can cancel, whether it runs or not.
void Release(AttemptHandle& handle) {
  MarkClosed(handle);
  Attempt::Resources kept = handle.attempt->Close();
  if (kept.empty()) return;
  try {
    Pool::Get().Submit([kept = std::move(kept)]() mutable { kept.clear(); });
  } catch (const SystemError&) {  // NOLINT(bugprone-empty-catch): with no thread, they closed here
  }
}

// When it is collected or its worker ends.
void Finalize(Napi::Env /*env*/, AttemptHandle* raw) {
  const std::unique_ptr<AttemptHandle> handle(raw);
  Release(*handle);
}

Napi::Value NewAttempt(const Napi::CallbackInfo& info) {
  auto handle = std::make_unique<AttemptHandle>();
  const auto external = Napi::External<AttemptHandle>::New(info.Env(), handle.get(), Finalize);
  static_cast<void>(handle.release());  // Finalize takes it back.
  return external;
}

Napi::Value AbandonAttempt(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), Unwrap(info[0]).attempt->Abandon());
}

Napi::Value AbandonUnlessAttaching(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), Unwrap(info[0]).attempt->AbandonUnlessAttaching());
}

Napi::Value HoldsAnything(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), Unwrap(info[0]).attempt->HoldsAnything());
}

// (descriptor)
Napi::Value IsOpen(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), fcntl(ToInt(info[0]), F_GETFD) >= 0);
}

// (handle, place, pid, creation) gives nothing. It pins the process and copies the descriptors, so
// that all jobs mean the same ones. The last is null, or [mode, obeys umask, follows links].
auto SetPlace(const Napi::CallbackInfo& info) {
  AttemptHandle& handle = AttemptHandle::Of(info[1]);
  const auto place = std::make_shared<Place>();
  place->scope = ToScope(info[3]);
  place->file = handle.ToFileInScope(info[2], place->scope);
  if (!info[4].IsNull()) {
    const auto creation = info[4].As<Napi::Array>();
    place->creation = {ToU32(creation.Get(0U)), creation.Get(1U).ToBoolean(),
                       creation.Get(2U).ToBoolean()};
  }
  const PathOrFd* root = place->file.path.root.get();
  if (place->file.fd || (root != nullptr && root->fd)) handle.attempt->Own(place);
  handle.place = place;
  handle.place_name = std::to_string(ToInt(info[3])) + Spell(place->file);
  return [](Reply&) {};
}

void ReleaseAttempt(const Napi::CallbackInfo& info) { Release(Unwrap(info[0])); }

// (handle) gives nothing. The handle is of no use afterwards.
auto CloseAttempt(const Napi::CallbackInfo& info) {
  AttemptHandle& handle = Unwrap(info[1]);
  MarkClosed(handle);
  return [attempt = handle.attempt](Reply&) { attempt->Close(); };
}

}  // namespace

AttemptHandle& AttemptHandle::Of(Napi::Value value) {
  AttemptHandle& handle = Unwrap(value);
  // A getter among the caller's arguments can dispose of a context after JavaScript has checked.
  if (handle.closed) throw SystemError{EBADF, "fsconfig"};
  return handle;
}

Gate AttemptHandle::Record(const std::string& text) {
  history = history * 31 + GateFor(text).key;
  return {Gate::Kind::kFilesystem, history};
}

PathOrFd AttemptHandle::ToFileInScope(Napi::Value value, const Scope& scope) const {
  if (!scope.process) return ToPathOrFd(value, directory);
  // A process can have its working directory outside its root, so only the name is used.
  const auto from_root = [&](const std::string& name) {
    if (name.empty() || name.starts_with('/')) return name;
    const std::string start = WorkingDirectory(scope.process.get());
    if (start.starts_with('/') && !start.ends_with(" (deleted)")) return start + "/" + name;
    throw SystemError{ENOENT, "open",
                      "the process's working directory is deleted, or outside its root"};
  };
  PathOrFd file = ToPathOrFd(value, "");
  if (file.path.root) {
    file.path.root =
        std::make_shared<PathOrFd>(PathOrFd{from_root(file.path.root->path.name), Fd()});
  } else {
    file.path.name = from_root(file.path.name);
  }
  return file;
}

Gate GateFor(const std::string& text) {
  return {Gate::Kind::kFilesystem, std::hash<std::string>()(text)};
}

PathOrFd ToPathOrFd(Napi::Value value, const std::string& directory) {
  return ToPathOrFdFrom(value, [&] { return directory; });
}

std::string Spell(const PathOrFd& file) {
  if (file.fd) return PathOfDescriptor(file.fd.get()).value_or("");
  const PathOrFd* root = file.path.root.get();
  if (root == nullptr) return file.path.name;
  return (root->fd ? PathOfDescriptor(root->fd.get()).value_or("") : root->path.name) +
         file.path.name;
}

std::vector<Setting> ToSettings(Napi::Value value) {
  const auto list = value.As<Napi::Array>();
  std::vector<Setting> settings;
  for (uint32_t i = 0; i < list.Length(); i++) {
    const auto item = list.Get(i).As<Napi::Array>();
    PathOrFd data = ToPathOrFd(item.Get(2U), "");
    settings.push_back({ToU32(item.Get(0U)), ToBytes(item.Get(1U)), std::move(data.path.name),
                        std::move(data.fd)});
  }
  return settings;
}

std::string Spell(const std::vector<Setting>& settings) {
  std::string text;
  for (const Setting& setting : settings) text += setting.key + '=' + setting.value + ',';
  return text;
}

void PutSuccess(Reply& reply, const ContextLog& log) {
  PutFailure(reply, {.code = 0, .syscall = "", .log = log});
}

void PutFailure(Reply& reply, const SystemError& error) {
  ContextLog log = error.log;
  if (!error.reason.empty()) log.push_back("e " + error.reason);
  reply.PutU32(error.code);
  reply.PutBytes(error.syscall);
  reply.PutBytes(error.argument);
  reply.PutBytes(error.path);
  reply.PutBytes(error.key);
  reply.PutU32(log.size());
  for (const std::string& line : log) reply.PutBytes(line);
}

void ExportAttempt(Napi::Object exports) {
  exports.Set("newAttempt", Napi::Function::New<NewAttempt>(exports.Env()));
  exports.Set("abandonAttempt", Napi::Function::New<AbandonAttempt>(exports.Env()));
  exports.Set("abandonUnlessAttaching", Napi::Function::New<AbandonUnlessAttaching>(exports.Env()));
  exports.Set("holdsAnything", Napi::Function::New<HoldsAnything>(exports.Env()));
  exports.Set("isOpen", Napi::Function::New<IsOpen>(exports.Env()));
  ExportOperation<SetPlace>(exports, "setPlace");
  exports.Set("releaseAttempt", Napi::Function::New<ReleaseAttempt>(exports.Env()));
  ExportOperation<CloseAttempt>(exports, "closeAttempt");
}

}  // namespace fsinfo
