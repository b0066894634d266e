#include "watch/watch.h"

#include <memory>

#include "binding/exports.h"
#include "binding/operation.h"
#include "binding/scope.h"

namespace fsinfo {
namespace {

// What a handle's methods share, on the JavaScript thread. The finalizer of `notifier` holds it
// too, so that a worker that ends stops the watch before Node frees that.
struct Handle {
  Napi::ThreadSafeFunction notifier;
  std::unique_ptr<Watch> watch;  // Null before it starts, and once it is closed.
  bool closed = false;
};

// (pid, keep the table, interval, utab's path) gives the first delta.
Napi::Value Start(Handle& handle, const Napi::CallbackInfo& info) {
  return Environment::Of(info.Env()).RunNow(info.Env(), [&](Reply& reply) {
    auto follower = std::make_unique<Follower>(
        WatchOptions{.scope = ToScope(info[0]),
                     .pid = ToInt(info[0]),
                     .keep_table = info[1].As<Napi::Boolean>(),
                     .interval = std::chrono::milliseconds(ToU32(info[2])),
                     .utab_path = ToBytes(info[3])});
    follower->Rescan().WriteTo(reply);
    handle.watch = std::make_unique<Watch>(
        std::move(follower), [notifier = handle.notifier] { notifier.NonBlockingCall(); });
  });
}

Napi::Value Take(Handle& handle, const Napi::CallbackInfo& info) {
  return Environment::Of(info.Env()).RunNow(info.Env(), [&](Reply& reply) {
    const std::vector<Delta> deltas = handle.watch->Take();
    reply.PutU32(deltas.size());
    for (const Delta& delta : deltas) delta.WriteTo(reply);
  });
}

Napi::Value Refresh(Handle& handle, const Napi::CallbackInfo& /*info*/) {
  handle.watch->Refresh();
  return {};
}

// (whether to keep the event loop alive)
Napi::Value Hold(Handle& handle, const Napi::CallbackInfo& info) {
  info[0].As<Napi::Boolean>() ? handle.notifier.Ref(info.Env()) : handle.notifier.Unref(info.Env());
  return {};
}

Napi::Value Close(Handle& handle, const Napi::CallbackInfo& /*info*/) {
  handle.closed = true;
  handle.watch.reset();
  handle.notifier.Abort();
  return {};
}

// (function to call when there is something to take)
Napi::Value CreateWatch(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const auto handle = std::make_shared<Handle>();
  handle->notifier = Napi::ThreadSafeFunction::New(
      env, info[0].As<Napi::Function>(), "fsinfo.watch", 0, 1, [handle](Napi::Env /*env*/) {
        handle->closed = true;
        handle->watch.reset();
      });

  Napi::Object methods = Napi::Object::New(env);
  const auto add = [&](const char* name,
                       Napi::Value (*method)(Handle&, const Napi::CallbackInfo&)) {
    methods.Set(name, Napi::Function::New(env, [handle, method](const Napi::CallbackInfo& call) {
                  return handle->closed ? Napi::Value() : method(*handle, call);
                }));
  };
  add("start", Start);
  add("take", Take);
  add("refresh", Refresh);
  add("hold", Hold);
  add("close", Close);
  return methods;
}

}  // namespace

void ExportWatch(Napi::Object exports) {
  exports.Set("createWatch", Napi::Function::New<CreateWatch>(exports.Env()));
}

}  // namespace fsinfo
