// Usage: churn PATH...
// Mounts and unmounts a tmpfs on each path, at random, until it is killed or its parent ends.
// The source of each mount is its path, and its size is unlike that of any mount before it.
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <unistd.h>

int main(int argc, char** argv) {
  if (argc < 2) return 2;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  unsigned seed = 1;
  for (unsigned pages = 1;; pages++) {
    const char* path = argv[1 + rand_r(&seed) % (argc - 1)];
    char options[32];
    // NOLINTNEXTLINE(clang-analyzer-security.insecureAPI.*): glibc has no snprintf_s
    snprintf(options, sizeof options, "nr_blocks=%u", pages);
    if (umount2(path, MNT_DETACH) != 0 && mount(path, path, "tmpfs", 0, options) != 0) {
      perror(path);
      return 1;
    }
    if (pages == 1 && write(STDOUT_FILENO, "\n", 1) != 1) return 1;
  }
}
