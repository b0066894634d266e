// The kernel's rules for following a symlink, for a walk that follows links by itself.
#pragma once

#include <sys/stat.h>

#include "os/fd.h"
#include "os/process.h"

namespace fsinfo {

constexpr int kMaxSymlinks = 40;  // As in the kernel.

struct stat StatusOf(const Fd& file);

// Throws what `process`, or else the caller, would get from the kernel: ELOOP on a nosymfollow
// mount, and EACCES under fs.protected_symlinks.
void CheckMayFollow(const Process* process, const Fd& directory, const Fd& link, bool is_last);

bool IsInProc(const Fd& file);

// Whether a link in /proc leads to an open file and not to its text, as `root` and `fd/3` do.
bool IsMagicLink(const Fd& link);

}  // namespace fsinfo
