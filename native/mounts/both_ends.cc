#include "mounts/both_ends.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <optional>
#include <utility>

#include "mounts/line_feed.h"
#include "os/clock.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

// Enough to be worth a call into JavaScript, and few enough to stay in the processor's cache.
constexpr size_t kBatch = 128;
constexpr size_t kWorthAThread = 512;  // Mounts.
constexpr size_t kFewCalls = 8;
constexpr size_t kFewLines = 2048;  // In bytes.

class BothEnds {
 public:
  BothEnds(const View& view, MountinfoReader& reader, Preview* preview)
      : view_(view), reader_(reader), preview_(preview), client_(view.namespace_root()) {}

  TableParts Read() {
    parts_.ids = view_.ListIds();
    parts_.meeting = parts_.ids.size();
    parts_.front.Reserve(parts_.ids.size());

    if (parts_.ids.size() < kWorthAThread) {
      while (!HaveMet() && reader_.AddNextLines(parts_.front)) continue;
    } else if (LineFeed feed; ReadAlone(feed)) {
      ReadWith(feed);
    }
    KeepFront();
    KeepBack();
    return std::move(parts_);
  }

 private:
  using Duration = std::chrono::nanoseconds;

  size_t front_end() const { return parts_.front.size() + front_batch_.size(); }
  bool HaveMet() const { return front_end() >= parts_.meeting; }

  // Takes each turn at the end that costs less for a mount, until the feed offers its help, for
  // which it returns true.
  bool ReadAlone(LineFeed& feed) {
    // The better of two turns, since one may have lost the CPU. Asking for CPU time would tell,
    // but costs a tenth of a turn.
    std::array<Duration, 2> front_costs{};
    Duration back_cost{};
    while (!HaveMet()) {
      if (feed.Claim()) return true;
      if (std::ranges::min(front_costs) <= back_cost) {
        const std::optional<Duration> cost = TimeFront();
        if (!cost) break;
        front_costs = {front_costs[1], *cost};
      } else {
        back_cost = TimeBack(back_cost == Duration() ? kFewCalls : kBatch);
        // A stretch of slaves comes to an end, so the front is tried again now and then.
        for (Duration& cost : front_costs) cost -= cost / 16;
      }
      KeepFullBatches();
    }
    return false;
  }

  // Nothing at the end of the file.
  std::optional<Duration> TimeFront() {
    const size_t before = front_end();
    const auto start = std::chrono::steady_clock::now();
    if (!reader_.AddNextLines(front_batch_)) return std::nullopt;
    return (std::chrono::steady_clock::now() - start) / (front_end() - before);
  }

  Duration TimeBack(size_t count) {
    const Duration start = ThreadTime();
    AdvanceBack(count);
    return (ThreadTime() - start) / count;
  }

  // The thread reads, and we parse. Whenever it has nothing for us, we work from the back.
  void ReadWith(LineFeed& feed) {
    const size_t handed_at = front_end();
    feed.HandOver(std::move(reader_.lines()));
    while (!HaveMet() && !feed.ended()) {
      const size_t read = handed_at + feed.lines_read();
      const std::string_view lines = feed.Take(read < parts_.meeting ? kFewLines : 0);
      reader_.AddLines(lines, front_batch_);
      if (lines.empty()) AdvanceBack(kFewCalls);
      KeepFullBatches();
    }
  }

  void AdvanceBack(size_t count) {
    for (; count > 0 && !HaveMet(); count--) {
      client_.AddMount(parts_.ids[--parts_.meeting], back_batch_);
    }
  }

  void KeepFullBatches() {
    if (front_batch_.size() >= kBatch) KeepFront();
    if (back_batch_.size() >= kBatch) KeepBack();
  }

  void KeepFront() {
    if (front_batch_.empty()) return;
    if (preview_ != nullptr) {
      preview_->OfferFront(front_batch_, std::span(parts_.ids).first(parts_.meeting), client_);
    }
    parts_.front.Append(front_batch_);
    front_batch_.Clear();
  }

  void KeepBack() {
    if (back_batch_.empty()) return;
    if (preview_ != nullptr) preview_->OfferBack(back_batch_);
    parts_.back.Append(back_batch_);
    back_batch_.Clear();
  }

  const View& view_;
  MountinfoReader& reader_;
  Preview* preview_;
  StatmountClient client_;
  TableParts parts_;
  MountList front_batch_;
  MountList back_batch_;
};

}  // namespace

TableParts ReadFromBothEnds(const View& view, MountinfoReader& reader, Preview* preview) {
  return BothEnds(view, reader, preview).Read();
}

}  // namespace fsinfo
