// Usage: churn DIRECTORY SEED COUNT MICROSECONDS
// Tries COUNT random changes to the mounts below DIRECTORY, with a pause after each, and prints how
// many the kernel allowed. The last is always a remount, since not every change raises a signal.
#define _GNU_SOURCE
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

enum { kPathSize = 8 };

static uint64_t state;

static unsigned Below(unsigned limit) {
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (state >> 33) % limit;
}

// One to three levels of a few names, so that mounts nest, stack and cover each other.
static void MakePath(char path[kPathSize]) {
  const size_t depth = 1 + Below(3);
  for (size_t level = 0; level < depth; level++) {
    if (level > 0) path[2 * level - 1] = '/';
    path[2 * level] = (char)('a' + Below(level == 0 ? 6 : 2));
    path[2 * level + 1] = '\0';
    mkdir(path, 0755);
  }
}

static int Change(void) {
  static const unsigned long kFlags[] = {0, MS_NOSUID, MS_NOEXEC, MS_NOATIME | MS_NODEV};
  static const char* const kSizes[] = {"size=1m", "size=2m", "size=3m"};
  static const char* const kSources[] = {"tmpfs", "red", "green"};
  static const unsigned long kPropagation[] = {MS_SHARED, MS_SLAVE, MS_PRIVATE, MS_PRIVATE};
  char path[kPathSize];
  char other[kPathSize];
  MakePath(path);
  MakePath(other);
  const unsigned long flags = kFlags[Below(4)];
  switch (Below(12)) {
    case 0:
    case 1:
      return mount(kSources[Below(3)], path, "tmpfs", flags, NULL);
    case 2:
      return mount(other, path, NULL, MS_BIND, NULL);
    case 3:
    case 4:
      return mount(other, path, NULL, MS_MOVE, NULL);
    case 5:
      return mount(NULL, path, NULL, MS_REMOUNT | flags, kSizes[Below(3)]);
    case 6:
      return mount(NULL, path, NULL, MS_REMOUNT | MS_BIND | flags, NULL);
    case 7:
      return mount(NULL, path, NULL, kPropagation[Below(4)], NULL);
    case 8:
      return umount2(path, 0);
    default:
      return umount2(path, MNT_DETACH);
  }
}

int main(int argc, char** argv) {
  if (argc != 5 || chdir(argv[1]) != 0) return 2;
  state = strtoull(argv[2], NULL, 10);
  long allowed = 0;
  for (long left = strtol(argv[3], NULL, 10); left > 0; left--) {
    if (Change() == 0) allowed++;
    const useconds_t pause = strtoul(argv[4], NULL, 10);
    if (pause > 0) usleep(pause);
  }
  printf("%ld\n", allowed);
  return mount(NULL, ".", NULL, MS_REMOUNT, NULL) != 0;
}
