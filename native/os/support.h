// What the kernel and the seccomp filter allow, found by trying and never from a version.
#pragma once

namespace fsinfo {

struct MountCallSupport {
  bool statmount = false;
  bool listmount = false;
  bool options = false;  // statmount gives the options: Linux 6.11.
  bool source = false;   // It gives the source and subtype too, and so all of a mount: Linux 6.13.
};

// Probed once. A filter can still be added later, so callers must expect a refusal.
const MountCallSupport& MountCalls();

struct StatxSupport {
  bool statx = false;
  bool mount_id = false;  // Linux 5.8
};
StatxSupport ProbeStatx();

// Whether this process may watch its mount namespace.
bool ProbeFanotify();

}  // namespace fsinfo
