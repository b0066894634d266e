// Usage: watch change DIRECTORY COUNT
//   Makes 100 changes a second: it mounts new-N and unmounts volume-N by turns, COUNT of each, and
//   at last remounts new-0. It prints the kind, path and starting time of each.
// Usage: watch signal
//   Writes a byte whenever mountinfo signals a change, which Node cannot wait for by itself.
// NOLINTBEGIN(clang-analyzer-security.insecureAPI.*): glibc has no snprintf_s
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { kSecond = 1000000000, kPeriod = kSecond / 100 };

static long long Now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (long long)time.tv_sec * kSecond + time.tv_nsec;
}

static int Change(const char* directory, long count) {
  const long long start = Now();
  for (long step = 0; step <= 2 * count; step++) {
    const int last = step == 2 * count;
    char path[4096];
    snprintf(path, sizeof path, "%s/%s-%ld", directory, step % 2 ? "volume" : "new",
             last ? 0 : step / 2);
    mkdir(path, 0755);

    const long long due = start + step * kPeriod;
    const struct timespec until = {due / kSecond, due % kSecond};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
    printf("%s %s %lld\n", last ? "remount" : step % 2 ? "unmount" : "mount", path, Now());
    const unsigned long flags = last ? MS_REMOUNT | MS_RDONLY : 0;
    if ((step % 2 ? umount(path) : mount("new", path, "tmpfs", flags, NULL)) != 0) {
      perror(path);
      return 1;
    }
  }
  return 0;
}

static int Signal(void) {
  struct pollfd requests[] = {{.fd = open("/proc/self/mountinfo", O_RDONLY), .events = POLLPRI},
                              {.fd = STDOUT_FILENO}};
  while (write(STDOUT_FILENO, "!", 1) == 1 && poll(requests, 2, -1) > 0) continue;
  return 0;
}

int main(int argc, char** argv) {
  if (argc == 4 && strcmp(argv[1], "change") == 0)
    return Change(argv[2], strtol(argv[3], NULL, 10));
  return argc == 2 && strcmp(argv[1], "signal") == 0 ? Signal() : 2;
}
// NOLINTEND(clang-analyzer-security.insecureAPI.*)
