#include "binding/environment.h"

#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <mutex>
#include <utility>
#include <vector>

namespace fsinfo {
namespace {

constexpr size_t kMaxStringLength = 500'000'000;  // Just under V8's.
constexpr size_t kMaxReusedText = 65'536;

}  // namespace

// Where pool threads leave replies. Jobs share it, since a stuck one can outlive its environment.
struct Environment::ReplyQueue {
  using Replies = std::vector<std::pair<uint32_t, Reply>>;

  // On a pool thread. One wake-up serves all the replies that gather before it is handled.
  void Post(uint32_t ticket, Reply reply) {
    const std::lock_guard lock(mutex);
    if (deliver == nullptr) return;
    replies.emplace_back(ticket, std::move(reply));
    if (replies.size() == 1) napi_call_threadsafe_function(deliver, nullptr, napi_tsfn_nonblocking);
  }

  Replies TakeAll() {
    const std::lock_guard lock(mutex);
    return std::exchange(replies, {});
  }

  // On the JavaScript thread, just before Node frees `deliver`.
  static void Close(napi_env /*env*/, void* data, void* /*hint*/) {
    const std::unique_ptr<std::shared_ptr<ReplyQueue>> owner(
        static_cast<std::shared_ptr<ReplyQueue>*>(data));
    const std::lock_guard lock((*owner)->mutex);
    (*owner)->deliver = nullptr;
  }

  std::mutex mutex;
  Replies replies;
  napi_threadsafe_function deliver = nullptr;  // Runs Deliver on the JavaScript thread.
};

class Environment::Call final : public Task {
 public:
  Call(std::shared_ptr<ReplyQueue> queue, uint32_t ticket, Operation operation)
      : queue_(std::move(queue)), ticket_(ticket), operation_(std::move(operation)) {}

  void Run() override {
    Reply reply;
    Perform(operation_, reply);
    Finish(std::move(reply));
  }

  void Refuse() override {
    Reply reply;
    reply.Fail({EAGAIN, "pthread_create"});
    Finish(std::move(reply));
  }

 private:
  // The operation goes first, so that its descriptors are closed by the time its promise settles.
  void Finish(Reply reply) {
    operation_ = nullptr;
    queue_->Post(ticket_, std::move(reply));
  }

  std::shared_ptr<ReplyQueue> queue_;
  uint32_t ticket_;
  Operation operation_;
};

Environment::Environment(Napi::Uint32Array words, const Napi::Function& settle, bool use_statmount)
    : words_owner_(Napi::Persistent(words)),
      words_(words.Data(), words.ElementLength()),
      use_statmount_(use_statmount),
      queue_(std::make_shared<ReplyQueue>()),
      on_main_thread_(syscall(SYS_gettid) == getpid()) {
  const Napi::Env env = settle.Env();
  auto owner = std::make_unique<std::shared_ptr<ReplyQueue>>(queue_);
  NAPI_THROW_IF_FAILED_VOID(
      env, napi_create_threadsafe_function(env, settle, nullptr, Napi::String::New(env, "fsinfo"),
                                           0, 1, owner.get(), ReplyQueue::Close, nullptr, Deliver,
                                           &queue_->deliver));
  static_cast<void>(owner.release());  // ReplyQueue::Close takes it back.
  napi_unref_threadsafe_function(env, queue_->deliver);
}

Environment::~Environment() {
  for (const auto& [ticket, call] : pending_) call.pool->Cancel(call.job);
}

Environment& Environment::Of(Napi::Env env) {
  auto* environment = env.GetInstanceData<Environment>();
  if (environment == nullptr) throw Napi::Error::New(env, "The fsinfo addon is not attached");
  return *environment;
}

void Environment::Submit(Napi::Env env, uint32_t ticket, Operation operation) {
  // Only native code changes a thread's namespace, and it takes a worker for that. So the main
  // thread asks once for a burst of calls.
  if (pending_.empty() || !on_main_thread_) pool_ = &Pool::Get();
  const Pool::JobId job =
      pool_->Submit(std::make_unique<Call>(queue_, ticket, std::move(operation)));
  if (pending_.empty()) napi_ref_threadsafe_function(env, queue_->deliver);
  pending_.emplace(ticket, Pending{pool_, job});
}

void Environment::Cancel(Napi::Env env, uint32_t ticket) {
  const auto found = pending_.find(ticket);
  if (found == pending_.end()) return;
  found->second.pool->Cancel(found->second.job);
  Forget(env, ticket);
}

std::optional<Pool::Clock::duration> Environment::SinceLateTurn(uint32_t ticket) const {
  const auto found = pending_.find(ticket);
  if (found == pending_.end()) return std::nullopt;
  return found->second.pool->SinceLateTurn(found->second.job);
}

// Only calls that someone still waits for keep the event loop alive.
void Environment::Forget(Napi::Env env, uint32_t ticket) {
  if (pending_.erase(ticket) == 0) return;
  if (pending_.empty()) napi_unref_threadsafe_function(env, queue_->deliver);
}

void Environment::Deliver(napi_env raw_env, napi_value settle, void* /*context*/, void* /*data*/) {
  if (raw_env == nullptr) return;  // The environment is closing.
  const Napi::Env env(raw_env);
  try {
    Environment& self = Of(env);
    for (auto& [ticket, reply] : self.queue_->TakeAll()) {
      self.Forget(env, ticket);  // One that was cancelled may still have something to report.
      const Napi::HandleScope scope(env);
      Napi::Function(env, settle).Call({Napi::Number::New(env, ticket), self.Export(env, reply)});
    }
  } catch (const Napi::Error&) {
    return;  // `settle` does not throw, so the thread is being terminated.
  }
}

Napi::Value Environment::Export(Napi::Env env, Reply& reply) {
  if (reply.text().size() > kMaxStringLength) {
    reply.Fail({EOVERFLOW, "fsinfo", "the answer is too long for a string"});
  }
  napi_value text = nullptr;
  NAPI_THROW_IF_FAILED(
      env, napi_create_string_latin1(env, reply.text().data(), reply.text().size(), &text), {});

  Napi::Value result(env, text);
  const bool fits = reply.word_count() <= words_.size();
  if (fits) {
    reply.CopyWords(words_.data());
  } else {
    auto words = Napi::Uint32Array::New(env, reply.word_count());
    reply.CopyWords(words.Data());
    auto pair = Napi::Array::New(env, 2);
    pair.Set(0U, words);
    pair.Set(1U, result);
    result = pair;
  }
  if (!fits || reply.text().capacity() > kMaxReusedText) {
    const Reply released = std::exchange(reply, {});
  }
  return result;
}

}  // namespace fsinfo
