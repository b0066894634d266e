#include "binding/attempt.h"

#include <fcntl.h>

#include "binding/exports.h"

namespace fsinfo {
namespace {

AttemptHandle& Unwrap(Napi::Value value) {
  return *value.As<Napi::External<AttemptHandle>>().Data();
}

// The descriptors go with a job that nobody waits for or can cancel, whether it runs or not.
void Release(AttemptHandle& handle) {
  handle.closed = true;
  Attempt::Descriptors kept = handle.attempt->Close();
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

void ReleaseAttempt(const Napi::CallbackInfo& info) { Release(Unwrap(info[0])); }

// (handle) gives nothing. The handle is of no use afterwards.
auto CloseAttempt(const Napi::CallbackInfo& info) {
  AttemptHandle& handle = Unwrap(info[1]);
  handle.closed = true;
  handle.attempt->Abandon();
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

Gate GateFor(const std::string& text) {
  return {Gate::Kind::kFilesystem, std::hash<std::string>()(text)};
}

Place ToPlace(Napi::Value value, const std::string& directory) {
  if (!value.IsNumber()) return {Path(ToBytes(value), directory), Fd()};
  return {Path(), Fd(Check(fcntl(ToInt(value), F_DUPFD_CLOEXEC, 3), "fcntl"))};
}

std::vector<Setting> ToSettings(Napi::Value value) {
  const auto list = value.As<Napi::Array>();
  std::vector<Setting> settings;
  for (uint32_t i = 0; i < list.Length(); i++) {
    const auto item = list.Get(i).As<Napi::Array>();
    Place data = ToPlace(item.Get(2U), "");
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
  reply.PutBytes(error.key);
  reply.PutU32(log.size());
  for (const std::string& line : log) reply.PutBytes(line);
}

void ExportAttempt(Napi::Object exports) {
  exports.Set("newAttempt", Napi::Function::New<NewAttempt>(exports.Env()));
  exports.Set("abandonAttempt", Napi::Function::New<AbandonAttempt>(exports.Env()));
  exports.Set("releaseAttempt", Napi::Function::New<ReleaseAttempt>(exports.Env()));
  ExportOperation<CloseAttempt>(exports, "closeAttempt");
}

}  // namespace fsinfo
