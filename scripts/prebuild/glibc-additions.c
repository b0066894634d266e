// What the addon and libstdc++ use that glibc gained after 2.28. Linked into the prebuilds only,
// and hidden there. On all three processors, glibc's struct stat64 is the kernel's.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#ifdef __arm__
enum { kFstat = SYS_fstat64, kFstatat = SYS_fstatat64 };
#else
enum { kFstat = SYS_fstat, kFstatat = SYS_newfstatat };
#endif

// 2.32. Zero is always safe: it means that there may be threads.
char __libc_single_threaded = 0;

// 2.33. Until then these were inline functions.
int fstat64(int fd, struct stat64* out) { return (int)syscall(kFstat, fd, out); }

int fstatat64(int directory, const char* path, struct stat64* out, int flags) {
  return (int)syscall(kFstatat, directory, path, out, flags);
}

int stat64(const char* path, struct stat64* out) { return fstatat64(AT_FDCWD, path, out, 0); }

int lstat64(const char* path, struct stat64* out) {
  return fstatat64(AT_FDCWD, path, out, AT_SYMLINK_NOFOLLOW);
}

int mknodat(int directory, const char* path, mode_t mode, dev_t device) {
  // Linux's device numbers have 32 bits, which a dev_t holds in its low half.
  return (int)syscall(SYS_mknodat, directory, path, mode, (unsigned)device);
}

int mknod(const char* path, mode_t mode, dev_t device) {
  return mknodat(AT_FDCWD, path, mode, device);
}

// 2.30.
pid_t gettid(void) { return (pid_t)syscall(SYS_gettid); }

// 2.30. Without it a wait goes by the wall clock, as it does in a libstdc++ of that time.
int pthread_cond_clockwait(pthread_cond_t* condition, pthread_mutex_t* mutex, clockid_t clock,
                           const struct timespec* deadline) {
  typeof(pthread_cond_clockwait)* real = dlsym(RTLD_DEFAULT, "pthread_cond_clockwait");
  if (real) return real(condition, mutex, clock, deadline);

  const long second = 1000000000;
  struct timespec now;
  struct timespec wall;
  clock_gettime(clock, &now);
  clock_gettime(CLOCK_REALTIME, &wall);
  const long nanoseconds = wall.tv_nsec + deadline->tv_nsec - now.tv_nsec + second;
  wall.tv_sec += deadline->tv_sec - now.tv_sec - 1 + nanoseconds / second;
  wall.tv_nsec = nanoseconds % second;
  return pthread_cond_timedwait(condition, mutex, &wall);
}
// NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
