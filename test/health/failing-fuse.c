// Usage: failing-fuse PATH ERRNO
// Mounts a FUSE filesystem that holds one empty `file`, and prints a line. After SIGUSR1 it prints
// another, and answers every request with the error. It lets the kernel cache only names.
#include <errno.h>
#include <fcntl.h>
#include <linux/fuse.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

enum { kFileNode = 2 };

static volatile sig_atomic_t is_failing;
static int device;

static void PrintLine(void) {
  if (write(STDOUT_FILENO, "\n", 1) != 1) _exit(1);
}

static void StartFailing(int number) {
  is_failing = number;
  PrintLine();
}

static void Reply(const struct fuse_in_header* request, int error, void* body, size_t size) {
  struct fuse_out_header header = {sizeof header + size, -error, request->unique};
  const struct iovec parts[] = {{&header, sizeof header}, {body, size}};
  if (writev(device, parts, 2) < 0 && errno != ENOENT) _exit(1);
}

static struct fuse_attr AttributesOf(uint64_t node) {
  return (struct fuse_attr){
      .ino = node, .nlink = 1, .mode = node == kFileNode ? S_IFREG | 0644 : S_IFDIR | 0755};
}

static void Answer(const struct fuse_in_header* request) {
  if (request->opcode == FUSE_INIT) {
    struct fuse_init_out out = {.major = FUSE_KERNEL_VERSION, .minor = 23, .max_write = 4096};
    Reply(request, 0, &out, sizeof out);
  } else if (request->opcode == FUSE_GETATTR) {
    struct fuse_attr_out out = {.attr = AttributesOf(request->nodeid)};
    Reply(request, 0, &out, sizeof out);
  } else if (request->opcode == FUSE_STATFS) {
    struct fuse_statfs_out out = {.st = {.blocks = 100, .bsize = 512, .namelen = 255}};
    Reply(request, 0, &out, sizeof out);
  } else if (request->opcode != FUSE_LOOKUP) {
    Reply(request, ENOSYS, NULL, 0);
  } else if (strcmp((const char*)(request + 1), "file") == 0) {
    struct fuse_entry_out out = {
        .nodeid = kFileNode, .entry_valid = 3600, .attr = AttributesOf(kFileNode)};
    Reply(request, 0, &out, sizeof out);
  } else {
    Reply(request, ENOENT, NULL, 0);
  }
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  signal(SIGUSR1, StartFailing);
  device = open("/dev/fuse", O_RDWR);
  char options[64];
  // NOLINTNEXTLINE(clang-analyzer-security.insecureAPI.*): glibc has no snprintf_s
  snprintf(options, sizeof options, "fd=%d,rootmode=40000,user_id=0,group_id=0", device);
  if (mount("failing", argv[1], "fuse", 0, options) != 0) {
    perror(argv[1]);
    return 1;
  }
  PrintLine();

  static uint64_t buffer[FUSE_MIN_READ_BUFFER];
  const struct fuse_in_header* request = (const struct fuse_in_header*)buffer;
  while (read(device, buffer, sizeof buffer) > 0) {
    if (request->opcode == FUSE_FORGET || request->opcode == FUSE_BATCH_FORGET) continue;
    if (is_failing && request->opcode != FUSE_INIT) {
      Reply(request, (int)strtol(argv[2], NULL, 10), NULL, 0);
    } else {
      Answer(request);
    }
  }
  return 0;
}
