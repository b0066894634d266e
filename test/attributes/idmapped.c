// Usage: idmapped USER_NAMESPACE SOURCE TARGET
// Binds SOURCE on TARGET with the ID maps of a user namespace, which mount(8) learnt only in 2.39.
#define _GNU_SOURCE
#include <fcntl.h>
#include <linux/mount.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  struct mount_attr change = {.attr_set = MOUNT_ATTR_IDMAP, .userns_fd = open(argv[1], O_RDONLY)};
  const long tree = syscall(SYS_open_tree, AT_FDCWD, argv[2], OPEN_TREE_CLONE);
  if (tree >= 0 &&
      syscall(SYS_mount_setattr, tree, "", AT_EMPTY_PATH, &change, sizeof change) == 0 &&
      syscall(SYS_move_mount, tree, "", AT_FDCWD, argv[3], MOVE_MOUNT_F_EMPTY_PATH) == 0) {
    return 0;
  }
  perror("idmapped");
  return 1;
}
