// Usage: exchange PATH PATH [PATH PATH]...
// Exchanges the names of each pair in a loop, until it is killed or its parent ends. It prints a
// line once it has begun.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

int main(int argc, char** argv) {
  if (argc < 3 || argc % 2 == 0) return 2;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  unsigned seed = 1;
  for (int has_begun = 0;; has_begun = 1) {
    seed = seed * 1103515245 + 12345;
    char** pair = argv + 1 + (size_t)(seed >> 16) % (argc / 2) * 2;
    // EBUSY is for as long as one of the two is a mount point of this namespace.
    if (renameat2(AT_FDCWD, pair[0], AT_FDCWD, pair[1], RENAME_EXCHANGE) != 0 && errno != EBUSY) {
      perror(pair[0]);
      return 1;
    }
    if (!has_begun && write(STDOUT_FILENO, "\n", 1) != 1) return 1;
  }
}
