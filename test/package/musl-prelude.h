// Lets Debian's libstdc++ headers, configured for glibc, be read with musl's. These are the names
// that they take from glibc; one built for musl does without them.
// NOLINTBEGIN
#pragma once

#define __GLIBC_PREREQ(major, minor) 0
#include <locale.h>
#include <pthread.h>
typedef locale_t __locale_t;
enum {
  _ISupper,
  _ISlower,
  _ISalpha,
  _ISdigit,
  _ISxdigit,
  _ISspace,
  _ISprint,
  _ISgraph,
  _IScntrl,
  _ISpunct,
  _ISalnum,
  _ISblank
};
int pthread_cond_clockwait(pthread_cond_t*, pthread_mutex_t*, clockid_t, const timespec*);
int pthread_mutex_clocklock(pthread_mutex_t*, clockid_t, const timespec*);
// NOLINTEND
