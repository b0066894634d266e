#include "mounts/table.h"

#include "mountinfo/reader.h"
#include "mounts/both_ends.h"
#include "mounts/id_index.h"
#include "mounts/join.h"

namespace fsinfo {
namespace {

MountList ReadLines(MountinfoReader& reader) {
  MountList lines;
  while (reader.AddNextLines(lines)) continue;
  return lines;
}

// An ID comes twice if its mount went, and a new one took it, during the read.
MountList KeepLastOfEachId(const MountList& lines) {
  const IdIndex index(lines);
  MountList mounts;
  mounts.Reserve(lines.size());
  for (size_t i = 0; i < lines.size(); i++) {
    if (index.Find(lines[i].id) == i) mounts.AddFrom(lines, i);
  }
  return mounts;
}

MountList ReadByMountinfo(const View& view) {
  for (int attempt = 1;; attempt++) {
    MountinfoReader reader(view.OpenMountinfo());
    MountList lines = ReadLines(reader);
    if (!reader.TableChanged()) return lines;
    if (attempt == ReadsToTrustMountinfo()) return KeepLastOfEachId(lines);
  }
}

// The reader was opened first, so it notices any change since before the IDs were listed.
MountList ReadTextByMountinfo(const View& view) {
  MountinfoReader reader(view.OpenMountinfo());
  TableParts parts;
  parts.ids = view.ListIds();
  parts.front = ReadLines(reader);
  parts.meeting = parts.ids.size();
  return Join(view, std::move(parts), reader.TableChanged());
}

MountList ReadByEither(const View& view, FilteredStatmount& statmount) {
  if (Fd mountinfo = view.TryOpenProcFile("mountinfo")) {
    try {
      MountinfoReader reader(std::move(mountinfo));
      TableParts parts = ReadFromBothEnds(view, reader, statmount);
      return Join(view, std::move(parts), reader.TableChanged());
    } catch (const SystemError& error) {
      // A filesystem that prints a raw newline spoils mountinfo, but not statmount.
      if (error.code != EBADMSG) throw;
    }
  }
  MountList mounts;
  for (const uint64_t id : view.ListIds()) statmount.Add(id, mounts);
  return mounts;
}

}  // namespace

MountList ReadTable(const View& view) { return ReadSelected(view, {}); }

MountList ReadSelected(const View& view, const MountFilter& filter) {
  FilteredStatmount statmount(view, filter);
  MountList table = view.source() == View::Source::kMountinfo ? ReadByMountinfo(view)
                    : view.source() == View::Source::kBoth    ? ReadTextByMountinfo(view)
                                                              : ReadByEither(view, statmount);
  if (!filter.has_tests()) return table;
  return statmount.Complete(Select(table, filter));
}

}  // namespace fsinfo
