// Usage: mounts DIRECTORY FIRST COUNT [SOURCE]
// Mounts a tmpfs, or a bind of SOURCE, on each of DIRECTORY/volume-FIRST and the following.
#include <stdio.h>
#include <stdlib.h>
#include <sys/mount.h>
#include <sys/stat.h>

int main(int argc, char** argv) {
  if (argc < 4) return 2;
  const long first = strtol(argv[2], NULL, 10);
  const long end = first + strtol(argv[3], NULL, 10);
  for (long number = first; number < end; number++) {
    char path[4096];
    // NOLINTNEXTLINE(clang-analyzer-security.insecureAPI.*): glibc has no snprintf_s
    snprintf(path, sizeof path, "%s/volume-%ld", argv[1], number);
    const int failed = mkdir(path, 0755) != 0 ||
                       (argc > 4 ? mount(argv[4], path, NULL, MS_BIND, NULL)
                                 : mount("tmpfs", path, "tmpfs", MS_NOSUID, "size=1m")) != 0;
    if (failed) {
      perror(path);
      return 1;
    }
  }
  return 0;
}
