#pragma once

#include <sched.h>

#include <exception>
#include <thread>

#include "os/error.h"
#include "os/thread.h"

namespace fsinfo {

// Runs `work` on a short-lived thread that takes no signals, and may change its root, its working
// directory, its umask and its mount namespace without affecting any other. Waits, and passes on
// what it throws.
template <typename Work>
void RunOnOwnThread(const Work& work) {
  std::exception_ptr failure;
  std::thread thread = TryStartThread("fsinfo-unshared", [&] {
    try {
      Check(unshare(CLONE_FS), "unshare");
      work();
    } catch (...) {
      failure = std::current_exception();
    }
  });
  if (!thread.joinable()) throw SystemError{EAGAIN, "pthread_create"};
  thread.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace fsinfo
