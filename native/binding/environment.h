#pragma once

#include <napi.h>

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <unordered_map>

#include "pool/pool.h"
#include "record/reply.h"

namespace fsinfo {

// The work of one call. It may run on any thread, so it owns its arguments and knows nothing of
// JavaScript. It fails by throwing SystemError.
using Operation = std::function<void(Reply&)>;

// Runs `operation`, and leaves in `reply` either its answer or its failure.
template <typename Callable>
void Perform(const Callable& operation, Reply& reply) {
  try {
    operation(reply);
  } catch (const SystemError& error) {
    reply.Fail(error);
  } catch (const std::bad_alloc&) {
    reply.Fail({ENOMEM, "malloc"});
  } catch (const std::exception& error) {
    reply.Fail({EIO, "fsinfo", error.what()});
  }
}

// The addon's state for one JavaScript thread, the only thread that may use it.
class Environment {
 public:
  // `words` is reused for every reply that fits. `settle(ticket, reply)` gets those of the pool.
  Environment(Napi::Uint32Array words, const Napi::Function& settle, bool use_statmount);
  Environment(const Environment&) = delete;
  Environment& operator=(const Environment&) = delete;
  ~Environment();

  static Environment& Of(Napi::Env env);

  // False under FSINFO_BACKEND=mountinfo.
  bool use_statmount() const { return use_statmount_; }

  std::span<uint32_t> words() const { return words_; }

  template <typename Callable>
  Napi::Value RunNow(Napi::Env env, const Callable& operation) {
    reused_reply_.Reset();
    Perform(operation, reused_reply_);
    return Export(env, reused_reply_);
  }

  void Submit(Napi::Env env, uint32_t ticket, Operation operation);
  void Cancel(Napi::Env env, uint32_t ticket);
  // As Pool::SinceLateTurn.
  std::optional<Pool::Clock::duration> SinceLateTurn(uint32_t ticket) const;

  // The text alone, with the words in the shared array; or [words, text] if they do not fit there.
  Napi::Value Export(Napi::Env env, Reply& reply);

 private:
  struct ReplyQueue;
  class Call;
  struct Pending {
    Pool* pool;
    Pool::JobId job;
  };

  static void Deliver(napi_env raw_env, napi_value settle, void* context, void* data);
  void Forget(Napi::Env env, uint32_t ticket);

  Napi::Reference<Napi::Uint32Array> words_owner_;
  std::span<uint32_t> words_;
  bool use_statmount_;
  Reply reused_reply_;
  std::shared_ptr<ReplyQueue> queue_;
  std::unordered_map<uint32_t, Pending> pending_;
  const bool on_main_thread_;
  Pool* pool_ = nullptr;
};

}  // namespace fsinfo
