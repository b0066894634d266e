// Usage: container libmount|programs STAGE
// The life of container.js's container by other means. Each reads the table only once for all its
// questions. The answer is how many of the mounts it found, or 0 if they did not go.
#define _GNU_SOURCE
#include <libmount/libmount.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "serve.h"

enum { kMounts = 11, kOfTmpfs = 4 };

static struct Mount { char *source, *target, *type, *options; } mounts[kMounts];

static void Check(int failed, const char* what) {
  if (!failed) return;
  fprintf(stderr, "container: %s failed\n", what);
  exit(1);  // NOLINT(concurrency-mt-unsafe): there is one thread
}

static void Plan(const char* stage) {
  for (int i = 0; i < kMounts; i++) {
    struct Mount* mount = &mounts[i];
    if (i == 0 || i > kOfTmpfs) {
      *mount = (struct Mount){.type = "none", .options = i == 0 ? "bind" : "bind,ro"};
      Check(asprintf(&mount->source, "%s/%s", stage, i == 0 ? "image" : "volume") < 0, "asprintf");
    } else {
      *mount = (struct Mount){.source = "tmpfs", .type = "tmpfs", .options = "nosuid,size=1m"};
    }
    Check((i == 0 ? asprintf(&mount->target, "%s/rootfs", stage)
                  : asprintf(&mount->target, "%s/rootfs/%d", stage, i - 1)) < 0,
          "asprintf");
  }
}

static struct libmnt_context* ContextFor(const char* target) {
  struct libmnt_context* context = mnt_new_context();
  mnt_context_disable_mtab(context, 1);
  mnt_context_set_target(context, target);
  return context;
}

// Children first. It is given the one table, where umount(8) would read it again for each mount.
// NOLINTNEXTLINE(misc-no-recursion): two deep
static void UnmountTree(struct libmnt_table* table, struct libmnt_fs* top) {
  struct libmnt_iter* children = mnt_new_iter(MNT_ITER_BACKWARD);
  for (struct libmnt_fs* child; mnt_table_next_child_fs(table, children, top, &child) == 0;) {
    UnmountTree(table, child);
  }
  mnt_free_iter(children);
  struct libmnt_context* context = ContextFor(mnt_fs_get_target(top));
  Check(mnt_context_umount(context), "mnt_context_umount");
  mnt_free_context(context);
}

static void ByLibmount(const char* rootfs) {
  for (int i = 0; i < kMounts; i++) {
    struct libmnt_context* context = ContextFor(mounts[i].target);
    mnt_context_set_source(context, mounts[i].source);
    mnt_context_set_fstype(context, mounts[i].type);
    mnt_context_set_options(context, mounts[i].options);
    Check(mnt_context_mount(context), "mnt_context_mount");
    mnt_free_context(context);
  }

  struct libmnt_table* table = mnt_new_table_from_file("/proc/self/mountinfo");
  count = 0;
  for (int i = 0; i < kMounts; i++) {
    count += mnt_table_find_target(table, mounts[i].target, MNT_ITER_BACKWARD) != NULL;
  }
  mnt_unref_table(table);

  table = mnt_new_table_from_file("/proc/self/mountinfo");
  UnmountTree(table, mnt_table_find_target(table, rootfs, MNT_ITER_BACKWARD));
  mnt_unref_table(table);
  if (access(mounts[1].target, F_OK) == 0) count = 0;
}

static void Run(char* const* words) {
  pid_t child = 0;
  int status = 0;
  Check(posix_spawnp(&child, words[0], NULL, NULL, words, environ) != 0 ||
            waitpid(child, &status, 0) < 0 || status != 0,
        words[0]);
}

static void ByPrograms(const char* rootfs) {
  for (int i = 0; i < kMounts; i++) {
    const struct Mount* mount = &mounts[i];
    Run((char*[]){"mount", "-n", "-t", mount->type, "-o", mount->options, mount->source,
                  mount->target, NULL});
  }

  FILE* list = popen("findmnt -rno TARGET", "r");  // NOLINT(cert-env33-c): a fixed command
  Check(list == NULL, "popen");
  count = 0;
  for (char line[4096]; fgets(line, sizeof line, list);) {
    count += strncmp(line, rootfs, strlen(rootfs)) == 0;
  }
  Check(pclose(list), "findmnt");

  Run((char*[]){"umount", "-n", "--recursive", mounts[0].target, NULL});
  if (access(mounts[1].target, F_OK) == 0) count = 0;
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  Plan(argv[2]);
  Serve(strcmp(argv[1], "libmount") == 0 ? ByLibmount : ByPrograms, mounts[0].target);
  return 0;
}
