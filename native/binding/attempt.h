// What the operations behind fsinfo/context have in common.
#pragma once

#include <napi.h>

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "binding/operation.h"
#include "context/attempt.h"
#include "context/fs_context.h"
#include "context/helper.h"
#include "context/place.h"
#include "pool/gate.h"
#include "pool/open_gates.h"

namespace fsinfo {

// What JavaScript holds. Jobs share the attempt, since a stuck one can outlive the handle.
struct AttemptHandle {
  std::shared_ptr<Attempt> attempt = std::make_shared<Attempt>();
  // Where relative paths start in all of its jobs: at first, the working directory when it was
  // made.
  std::string directory = WorkingDirectory(nullptr);
  // A hash of all that its jobs have been told, so the same for a second try at the same thing.
  uint64_t history = 0;
  bool closed = false;

  // Those of a call such as `mount`. The attempt owns them too, if dropping them could block.
  std::shared_ptr<const Place> place;
  std::string place_name;  // For gates.
  std::shared_ptr<HelperPlace> helper;

  static AttemptHandle& Of(Napi::Value value);

  Gate Record(const std::string& text);
  // A relative path starts in the working directory of the scope's process, if it has one.
  PathOrFd ToFileInScope(Napi::Value value, const Scope& scope) const;
};

// Repeats of a step that hangs share a gate, which bounds their threads. Nothing else shares it:
// an unmount must not wait behind the queries that are stuck on its mount.
Gate GateFor(const std::string& text);

// From a descriptor, a path or [path, root]. A relative path starts in `directory`.
PathOrFd ToPathOrFd(Napi::Value value, const std::string& directory);
// It asks no filesystem.
std::string Spell(const PathOrFd& file);

// From an array of [command, key, bytes or descriptor].
std::vector<Setting> ToSettings(Napi::Value value);
std::string Spell(const std::vector<Setting>& settings);

// The outcome of a step. That of a success precedes the step's answer.
void PutSuccess(Reply& reply, const ContextLog& log = {});
void PutFailure(Reply& reply, const SystemError& error);

// An operation that calls `work(arguments, reply)` inside a gate, and replies with the outcome of a
// failure in place of all else.
template <typename Arguments, typename Work>
auto Gated(Gate gate, Arguments arguments, Work work) {
  // Shared, because an Operation must be copyable.
  return [gate, shared = std::make_shared<Arguments>(std::move(arguments)), work](Reply& reply) {
    const GatePass pass(gate);
    const OpenGates open;
    try {
      work(std::as_const(*shared), reply);
    } catch (const SystemError& error) {
      reply.Reset();
      PutFailure(reply, error);
    }
  };
}

}  // namespace fsinfo
