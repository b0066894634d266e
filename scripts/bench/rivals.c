// Usage: rivals WORK PATH
// The contenders that are written in C. The answer is the mount point of PATH, or a count.
#define _GNU_SOURCE
#include <fcntl.h>
#include <libmount/libmount.h>
#include <poll.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "serve.h"

enum { kStatmount = 457, kListmount = 458, kUniqueId = 0x4000, kMountFields = 0x3bb };

struct Request {
  uint32_t size, spare;
  uint64_t id, param;
};

static struct {
  char before[108];
  uint32_t mount_point;
  char after[400];
  char strings[3584];
} reply;

static long Statmount(uint64_t id) {
  const struct Request request = {sizeof request, 0, id, kMountFields};
  return syscall(kStatmount, &request, &reply, sizeof reply, 0);
}

static void BareLookup(const char* path) {
  struct statx status;
  if (statx(AT_FDCWD, path, AT_NO_AUTOMOUNT | AT_STATX_DONT_SYNC, kUniqueId, &status) == 0 &&
      Statmount(status.stx_mnt_id) == 0) {
    mount_point = reply.strings + reply.mount_point;
  }
}

// The least that can tell a path's mount, and that the table has not changed.
static void BarePoll(const char* path) {
  static struct pollfd table = {-1, POLLPRI, 0};
  if (table.fd < 0) table.fd = open("/proc/self/mountinfo", O_RDONLY);
  struct statx status;
  if (statx(AT_FDCWD, path, AT_NO_AUTOMOUNT | AT_STATX_DONT_SYNC, 0, &status) == 0 &&
      poll(&table, 1, 0) == 0) {
    mount_point = path;
  }
}

static void BareList(const char* path) {
  (void)path;
  static uint64_t ids[100000];
  const struct Request request = {sizeof request, 0, UINT64_MAX, 0};
  const long listed = syscall(kListmount, &request, ids, count > 0 ? count + 1 : 100000, 0);
  count = 0;
  for (long i = 0; i < listed; i++) count += Statmount(ids[i]) == 0;
}

// What statfs takes, if it must not trigger an automount.
static void BareUsage(const char* path) {
  struct statfs status;
  const int fd = open(path, O_PATH | O_CLOEXEC);
  if (fd < 0) return;
  if (fstatfs(fd, &status) == 0) count = (long)status.f_blocks * status.f_frsize;
  close(fd);
}

static void LibmountList(const char* path) {
  (void)path;
  struct libmnt_table* table = mnt_new_table_from_file("/proc/self/mountinfo");
  count = mnt_table_get_nents(table);
  mnt_unref_table(table);
}

static void LibmountLookup(const char* path) {
  static char* found;
  struct libmnt_table* table = mnt_new_table_from_file("/proc/self/mountinfo");
  struct libmnt_fs* mount = mnt_table_find_mountpoint(table, path, MNT_ITER_BACKWARD);
  free(found);
  mount_point = found = mount ? strdup(mnt_fs_get_target(mount)) : NULL;
  mnt_unref_table(table);
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  void (*work)(const char*) = NULL;
  if (strcmp(argv[1], "bare-lookup") == 0) work = BareLookup;
  if (strcmp(argv[1], "bare-poll") == 0) work = BarePoll;
  if (strcmp(argv[1], "bare-list") == 0) work = BareList;
  if (strcmp(argv[1], "bare-usage") == 0) work = BareUsage;
  if (strcmp(argv[1], "libmount-lookup") == 0) work = LibmountLookup;
  if (strcmp(argv[1], "libmount-list") == 0) work = LibmountList;
  if (!work) return 2;
  Serve(work, argv[2]);
  return 0;
}
