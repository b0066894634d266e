#include "mounts/both_ends.h"

#include <algorithm>
#include <array>
#include <chrono>

#include "os/clock.h"

namespace fsinfo {

TableParts ReadFromBothEnds(const View& view, MountinfoReader& reader, FilteredStatmount& back) {
  using Duration = std::chrono::nanoseconds;
  constexpr size_t kFewestWorthTiming = 512;  // Mounts, as are the next two.
  constexpr size_t kFirstTurn = 8;
  constexpr size_t kLaterTurns = 128;

  TableParts parts;
  parts.ids = view.ListIds();
  parts.meeting = parts.ids.size();
  // A mount's device alone costs less than any line. A match costs three times as much, so this
  // pays while matches are few.
  while (back.asks_only_device() && parts.meeting > 0 &&
         parts.back.size() <= parts.ids.size() / 8) {
    back.Add(parts.ids[--parts.meeting], parts.back);
  }
  parts.front.Reserve(parts.meeting);

  // For one mount. At the front the better of two turns counts, since one may have lost the CPU.
  // Asking for CPU time would tell, but costs a tenth of such a turn.
  std::array<Duration, 2> front_costs{};
  Duration back_cost{};
  // A mount with a long line, such as an overlay's, is dearer still in a whole statmount. So that
  // pays only where lines cost many times the usual.
  const int margin = back.asks_for_all() ? 4 : 1;
  while (parts.front.size() < parts.meeting) {
    const size_t lines = parts.front.size();
    if (parts.ids.size() < kFewestWorthTiming ||
        std::ranges::min(front_costs) <= margin * back_cost) {
      const auto start = std::chrono::steady_clock::now();
      if (!reader.AddNextLines(parts.front)) break;
      const Duration cost = std::chrono::steady_clock::now() - start;
      front_costs = {front_costs[1], cost / (parts.front.size() - lines)};
    } else {
      const size_t turn = back_cost == Duration() ? kFirstTurn : kLaterTurns;
      const size_t count = std::min(turn, parts.meeting - lines);
      const Duration start = ThreadTime();
      for (size_t i = 0; i < count; i++) back.Add(parts.ids[--parts.meeting], parts.back);
      back_cost = (ThreadTime() - start) / count;
      // A stretch of dear lines comes to an end, so the front is tried again now and then.
      for (Duration& cost : front_costs) cost -= cost / 16;
    }
  }
  return parts;
}

}  // namespace fsinfo
