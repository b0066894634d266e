#include "mounts/table.h"

#include "mountinfo/reader.h"
#include "mounts/both_ends.h"
#include "mounts/id_index.h"
#include "mounts/join.h"
#include "statmount/client.h"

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

MountList ReadByStatmount(const View& view) {
  const std::vector<uint64_t> ids = view.ListIds();
  StatmountClient client(view.namespace_root());
  MountList mounts;
  mounts.Reserve(ids.size());
  for (const uint64_t id : ids) client.AddMount(id, mounts);
  return mounts;
}

TableParts ReadFromFront(const View& view, MountinfoReader& reader) {
  TableParts parts;
  parts.ids = view.ListIds();
  parts.front = ReadLines(reader);
  parts.meeting = parts.ids.size();
  return parts;
}

// The reader was opened first, so it notices any change since before the IDs were listed.
MountList ReadAndJoin(const View& view, MountinfoReader reader, Preview* preview) {
  TableParts parts = view.source() == View::Source::kStatmount
                         ? ReadFromBothEnds(view, reader, preview)
                         : ReadFromFront(view, reader);
  return Join(view, std::move(parts), reader.TableChanged());
}

}  // namespace

MountList ReadTable(const View& view) { return ReadTableWithPreview(view, nullptr); }

MountList ReadTableWithPreview(const View& view, Preview* preview) {
  if (view.source() == View::Source::kMountinfo) return ReadByMountinfo(view);
  if (view.source() == View::Source::kBoth) {
    return ReadAndJoin(view, MountinfoReader(view.OpenMountinfo()), nullptr);
  }
  Fd mountinfo = view.TryOpenProcFile("mountinfo");
  try {
    if (mountinfo) return ReadAndJoin(view, MountinfoReader(std::move(mountinfo)), preview);
  } catch (const SystemError& error) {
    // A filesystem that prints a raw newline spoils mountinfo, but not statmount.
    if (error.code != EBADMSG) throw;
    if (preview != nullptr) preview->Retract();
  }
  return ReadByStatmount(view);
}

}  // namespace fsinfo
