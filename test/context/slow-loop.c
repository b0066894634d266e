// For LD_PRELOAD: the node of a free loop device is missing at first, as before udev has made it,
// and then the device answers EAGAIN, as while its cache is being dropped. REFUSALS says how often.
#define _GNU_SOURCE
#include <errno.h>
#include <linux/fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int Refuses(long* count) {
  const char* refusals = getenv("REFUSALS");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  return refusals != NULL && (*count)++ < strtol(refusals, NULL, 10);
}

int openat64(int directory, const char* path, int flags, unsigned mode) {
  static long count;
  const int is_loop = strncmp(path, "/dev/loop", 9) == 0 && path[9] != '-';
  if (is_loop && (flags & O_ACCMODE) == O_RDWR && Refuses(&count)) {
    errno = ENOENT;
    return -1;
  }
  return (int)syscall(SYS_openat, directory, path, flags, mode);
}

// node-gyp builds with 64-bit offsets, and cmake-js without.
int openat(int directory, const char* path, int flags, unsigned mode) {
  return openat64(directory, path, flags, mode);
}

int ioctl(int fd, unsigned long request, void* argument) {
  static long count;
  const unsigned long loop_configure = 0x4c0a;
  if (request == loop_configure && Refuses(&count)) {
    errno = EAGAIN;
    return -1;
  }
  return (int)syscall(SYS_ioctl, fd, request, argument);
}
