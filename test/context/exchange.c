// Usage: exchange A B [A B]...
// Exchanges each pair of names for ever, as a hostile program in a container might. It prints a
// line once it has begun. On SIGTERM it stops with every name where it was at first.
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { kRenameExchange = 2, kMaxNames = 64 };

static volatile sig_atomic_t stopped;

static void Stop(int signal) { stopped = signal; }

static int Exchange(char** pair) {
  return syscall(SYS_renameat2, AT_FDCWD, pair[0], AT_FDCWD, pair[1], kRenameExchange) == 0;
}

int main(int count, char** names) {
  if (count % 2 == 0 || count > kMaxNames) return 2;
  signal(SIGTERM, Stop);
  int exchanged[kMaxNames] = {0};
  int has_begun = 0;
  while (!stopped) {
    // The kernel refuses while one of the two is a mount point of this namespace.
    for (int at = 1; at < count; at += 2) exchanged[at] ^= Exchange(names + at);
    if (!has_begun && exchanged[1]) has_begun = write(STDOUT_FILENO, "\n", 1) == 1;
  }
  for (int at = 1; at < count; at += 2) {
    if (exchanged[at]) Exchange(names + at);
  }
  return 0;
}
