#include "watch/follower.h"

#include <poll.h>

#include <algorithm>
#include <array>

#include "mounts/table.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

int MillisecondsUntil(Pacer::Clock::time_point time) {
  if (time == Pacer::Clock::time_point::max()) return -1;
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(time - Pacer::Clock::now());
  return static_cast<int>(std::max<int64_t>(left.count(), 0));
}

}  // namespace

Follower::Follower(WatchOptions options)
    : options_(std::move(options)), exit_(options_.scope.process, options_.pid) {
  if (!options_.utab_path.empty()) utab_.emplace(options_.utab_path);
}

Delta Follower::Rescan() {
  // Opening it anew drops the signal of what we are about to read, and follows the process.
  mountinfo_ = View({.process = options_.scope.process, .use_statmount = false}).OpenMountinfo();
  Delta delta;
  if (!options_.keep_table) return delta;

  const MountList table =
      WithView(options_.scope, [this](const View& view) { return ArmAndRead(view); });
  if (utab_) delta.utab = utab_->ReadIfChanged();  // Its directory may have been mounted over.
  // Nothing may fail from here on, or what was taken in would never be reported.
  mechanism_->Rebase(table);
  known_.Replace(table, delta);
  delta.mechanism = mechanism_->name();
  if (options_.interval.count() > 0) next_interval_ = Clock::now() + options_.interval;
  return delta;
}

MountList Follower::ArmAndRead(const View& view) {
  const Aim aim{view.source(), view.namespace_id()};
  if (!mechanism_ || aim != aim_) mechanism_ = Mechanism::For(view);
  aim_ = aim;
  return ReadTable(view);
}

void Follower::Step(int interrupt, const std::function<void(Delta)>& report) {
  Sleep(interrupt);
  const Clock::time_point now = Clock::now();
  if (exit_.due() <= now) exit_.Check();
  if (mechanism_ && mechanism_->due() <= now) updates_.Request();
  if (next_interval_ <= now) {
    next_interval_ = Clock::time_point::max();
    rescans_.Request();
  }

  // Each reports by itself, so that news of a mount does not wait for the rescan.
  const auto run_if_due = [&](Pacer& pacer, Delta (Follower::*job)()) {
    if (pacer.due() > now) return;
    Delta delta;
    pacer.Run([&] { delta = (this->*job)(); });
    if (delta.size() > 0 || !options_.keep_table) report(std::move(delta));
  };
  run_if_due(updates_, &Follower::Update);
  run_if_due(utab_reads_, &Follower::ReadUtab);
  run_if_due(rescans_, &Follower::Rescan);
}

// A signal is not listened for while its work is already waiting, so a storm does not wake us.
void Follower::Sleep(int interrupt) {
  const bool wants_update = mechanism_ && !updates_.requested();
  const int suspects = wants_update ? mechanism_->descriptor() : -1;
  const bool updates_by_mountinfo = wants_update && suspects < 0;
  const bool wants_mountinfo = updates_by_mountinfo || !rescans_.requested();

  enum { kInterrupt, kExit, kMountinfo, kSuspects, kUtab };
  std::array<pollfd, 5> signals{{
      {interrupt, POLLIN, 0},
      {exit_.descriptor(), POLLIN, 0},
      {wants_mountinfo ? mountinfo_.get() : -1, POLLPRI, 0},
      {suspects, POLLIN, 0},
      {utab_ && !utab_reads_.requested() ? utab_->descriptor() : -1, POLLIN, 0},
  }};
  const Clock::time_point update_due = wants_update ? mechanism_->due() : updates_.due();
  const Clock::time_point until =
      std::min({update_due, utab_reads_.due(), rescans_.due(), next_interval_, exit_.due()});
  if (poll(signals.data(), signals.size(), MillisecondsUntil(until)) < 0 && errno != EINTR) {
    throw SystemError{errno, "poll"};
  }

  if (signals[kExit].revents) exit_.Check();
  // Any signal may hide a remount, which only a rescan can find.
  if (signals[kMountinfo].revents) rescans_.Request();
  if (signals[updates_by_mountinfo ? kMountinfo : kSuspects].revents) updates_.Request();
  if (signals[kUtab].revents) utab_reads_.Request();
}

Delta Follower::Update() {
  Delta delta;
  try {
    const View view(options_.scope);
    if (Aim(view.source(), view.namespace_id()) != aim_) {
      throw SystemError{ESTALE, "statmount", "the process has another namespace or root"};
    }
    StatmountClient client(view.namespace_root());
    MountList present;
    for (const uint64_t id : mechanism_->TakeSuspects(view)) {
      if (!client.AddMount(id, present)) known_.Remove(id, delta);
    }
    known_.Update(present, delta);
  } catch (const SystemError&) {
    rescans_.Request();  // It finds another way, or meets the same error and reports it.
  }
  return delta;
}

Delta Follower::ReadUtab() {
  Delta delta;
  delta.utab = utab_->ReadIfChanged();
  return delta;
}

}  // namespace fsinfo
