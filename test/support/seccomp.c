// Usage: seccomp ENOSYS|EPERM SYSCALL... -- PROGRAM ARGUMENT...
// Runs a program under a real seccomp filter that refuses some system calls.
#define _GNU_SOURCE
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static const struct {
  const char* name;
  unsigned number;
} kCalls[] = {
    {"statmount", 457},
    {"listmount", 458},
    {"statx", SYS_statx},
    {"name_to_handle_at", SYS_name_to_handle_at},
    {"fanotify_init", SYS_fanotify_init},
    {"pidfd_open", 434},
    {"openat2", 437},
    {"open_tree", 428},
    {"move_mount", 429},
    {"fsopen", SYS_fsopen},
    {"fsconfig", 431},
    {"fsmount", 432},
    {"fspick", 433},
    {"mount_setattr", 442},
    {"setns", SYS_setns},
};
enum { kCallCount = sizeof kCalls / sizeof *kCalls };

static int Find(const char* name) {
  for (int i = 0; i < kCallCount; i++) {
    if (strcmp(kCalls[i].name, name) == 0) return i;
  }
  return -1;
}

int main(int argc, char** argv) {
  if (argc < 4) return 2;
  const unsigned error = strcmp(argv[1], "EPERM") == 0 ? EPERM : ENOSYS;
  struct sock_filter filter[2 * kCallCount + 2] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr))};
  unsigned short length = 1;

  int next = 2;
  for (; next < argc && strcmp(argv[next], "--") != 0; next++) {
    const int call = Find(argv[next]);
    if (call < 0 || length > 2 * kCallCount) {
      fprintf(stderr, "seccomp: cannot refuse %s\n", argv[next]);
      return 2;
    }
    filter[length++] =
        (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, kCalls[call].number, 0, 1);
    filter[length++] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | error);
  }
  filter[length++] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
  if (next + 1 >= argc) return 2;

  const struct sock_fprog program = {length, filter};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0) {
    execvp(argv[next + 1], argv + next + 1);
  }
  perror("seccomp");
  return 1;
}
