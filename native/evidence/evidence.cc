#include "evidence/evidence.h"

#include <fcntl.h>
#include <linux/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace fsinfo {

Evidence CollectEvidence(const EvidenceSubject& subject) {
  Evidence evidence;
  std::string status(sizeof(struct statx), '\0');
  if (syscall(SYS_statx, subject.target, "", AT_EMPTY_PATH, STATX_ALL, status.data()) == 0) {
    evidence.emplace_back("statx", status);
  }
  return evidence;
}

}  // namespace fsinfo
