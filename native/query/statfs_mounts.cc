#include "query/statfs_mounts.h"

#include <fcntl.h>

#include "query/mount_root.h"
#include "record/statfs_record.h"

namespace fsinfo {
namespace {

enum StatfsOutcome : uint32_t { kReached, kMeasured, kCovered, kFailed };

void PutStatfsOutcome(const OpenFile& root, bool measure, Reply& reply) {
  if (!root) return reply.PutU32(kCovered);
  if (!measure) return reply.PutU32(kReached);
  const struct statfs status = root.Statfs();
  reply.PutU32(kMeasured);
  reply.PutWords(StatfsWords(status));
}

// What statfs says is the filesystem's own trouble, whatever the code.
bool ConcernsAll(const SystemError& error) {
  return std::string_view(error.syscall) != "statfs" &&
         (IsShortage(error.code) || error.code == ESRCH);
}

}  // namespace

void StatfsMounts(const Process* process, const std::vector<StatfsRequest>& requests, bool measure,
                  Reply& reply) {
  for (const auto& [mount_point, mount] : requests) {
    try {
      PutStatfsOutcome(OpenMountRoot(process, mount_point, mount), measure, reply);
    } catch (const SystemError& error) {
      if (ConcernsAll(error)) throw;
      reply.PutU32(kFailed);
      reply.PutError(error);
    }
  }
  // A process that has just ended has no mounts, so all would seem to be covered.
  if (process != nullptr) process->Open("mountinfo", O_RDONLY);
}

}  // namespace fsinfo
