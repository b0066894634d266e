// Usage: open-in-root ROOT follow|nofollow PATH...
// The kernel's own look-up inside a root. For each path it prints a line: the ID of the mount and
// whether the file is its root, or else a negative errno.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/openat2.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

int main(int argc, char** argv) {
  if (argc < 3) return 2;
  const int root = open(argv[1], O_PATH);
  const struct open_how how = {.flags = O_PATH | (strcmp(argv[2], "follow") == 0 ? 0 : O_NOFOLLOW),
                               .resolve = RESOLVE_IN_ROOT | RESOLVE_NO_MAGICLINKS};
  for (int i = 3; i < argc; i++) {
    int fd = -1;
    // The kernel gives up at a `..` if anything on the machine is mounted or renamed meanwhile.
    do {
      fd = (int)syscall(SYS_openat2, root, argv[i], &how, sizeof how);
    } while (fd < 0 && errno == EAGAIN);
    struct statx file;
    if (fd < 0 || statx(fd, "", AT_EMPTY_PATH, STATX_MNT_ID, &file) != 0) {
      printf("%d\n", -errno);
    } else {
      const char* is_root = (file.stx_attributes & STATX_ATTR_MOUNT_ROOT) ? "true" : "false";
      printf("%llu %s\n", (unsigned long long)file.stx_mnt_id, is_root);
    }
    close(fd);
  }
  return 0;
}
