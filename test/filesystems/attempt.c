// Tries one thing that Node cannot, on a path: attempt VERB PATH [NUMBER...]
// Prints the numbers that it read back, or "errno" and its number.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>
#include <unistd.h>

static const char* path;
static long long first, second;

static int check(int result) {
  if (result >= 0) return result;
  printf("errno %d", errno);
  fflush(stdout);
  _exit(0);
}

static int open_path(int flags) { return check(open(path, flags)); }

static void resize(void) { check(truncate(path, first)); }
static void make_device(void) { check(mknod(path, S_IFCHR | 0600, makedev(first, second))); }
static void make_fifo(void) { check(mkfifo(path, 0600)); }
static void lease(void) { check(fcntl(open_path(O_RDONLY), F_SETLEASE, F_RDLCK)); }
static void lock(void) { check(flock(open_path(O_RDONLY), LOCK_SH | LOCK_NB)); }

// Gives the file this many names in all.
static void link_up_to(void) {
  struct stat status;
  check(stat(path, &status));
  for (long long count = (long long)status.st_nlink; count < first; count++) {
    char* name;
    check(asprintf(&name, "%s-%lld", path, count));
    check(link(path, name));
    free(name);
  }
}

// The name has `first` bytes and the body `second`.
static void set_xattr(void) {
  static char name[1024] = "user.";
  static char body[1 << 17];
  for (size_t i = strlen(name); i < (size_t)first; i++) name[i] = 'n';
  check(setxattr(path, name, body, second, 0));
}

static void set_project(void) {
  const int fd = open_path(O_RDONLY);
  struct fsxattr attributes;
  check(ioctl(fd, FS_IOC_FSGETXATTR, &attributes));
  attributes.fsx_projid = first;
  check(ioctl(fd, FS_IOC_FSSETXATTR, &attributes));
  check(ioctl(fd, FS_IOC_FSGETXATTR, &attributes));
  printf("%u", attributes.fsx_projid);
}

// Sets a flag, reads it back, and leaves the file as it was.
static void set_flag(void) {
  const int fd = open_path(O_RDONLY);
  unsigned before = 0;
  check(ioctl(fd, FS_IOC_GETFLAGS, &before));
  unsigned after = before | first;
  check(ioctl(fd, FS_IOC_SETFLAGS, &after));
  check(ioctl(fd, FS_IOC_GETFLAGS, &after));
  check(ioctl(fd, FS_IOC_SETFLAGS, &before));
  printf("%d", (after & first) != 0);
}

static void set_times(void) {
  const struct timespec times[] = {{first, second}, {first, second}};
  check(utimensat(AT_FDCWD, path, times, 0));
}

static void get_times(void) {
  struct stat status;
  check(stat(path, &status));
  printf("%ld %ld %ld %ld", status.st_atim.tv_sec, status.st_atim.tv_nsec, status.st_mtim.tv_sec,
         status.st_mtim.tv_nsec);
}

int main(int argc, char** argv) {
  static const struct {
    const char* name;
    void (*run)(void);
  } verbs[] = {{"resize", resize},    {"device", make_device},  {"fifo", make_fifo},
               {"lease", lease},      {"lock", lock},           {"links", link_up_to},
               {"xattr", set_xattr},  {"project", set_project}, {"flag", set_flag},
               {"utimes", set_times}, {"times", get_times}};
  if (argc < 3) return 2;
  path = argv[2];
  errno = 0;
  first = argc > 3 ? strtoll(argv[3], NULL, 10) : 0;
  second = argc > 4 ? strtoll(argv[4], NULL, 10) : 0;
  if (errno != 0) check(-1);
  for (size_t i = 0; i < sizeof verbs / sizeof *verbs; i++) {
    if (strcmp(verbs[i].name, argv[1]) != 0) continue;
    verbs[i].run();
    return 0;
  }
  return 2;
}
