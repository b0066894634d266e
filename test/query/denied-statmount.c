// Preloaded to stand in for a security module: statmount is there, but describes no mount.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>

enum { kStatmount = 457, kFlags = 3, kArgumentCount = 6 };

long syscall(long number, ...) {
  long arguments[kArgumentCount];
  va_list list;
  va_start(list, number);
  for (int i = 0; i < kArgumentCount; i++) arguments[i] = va_arg(list, long);
  va_end(list);

  // The kernel finds fault with the flags before it asks the module.
  if (number == kStatmount && (unsigned)arguments[kFlags] == 0) {
    errno = EACCES;
    return -1;
  }
  long (*const next)(long, ...) = dlsym(RTLD_NEXT, "syscall");
  return next(number, arguments[0], arguments[1], arguments[2], arguments[3], arguments[4],
              arguments[5]);
}
