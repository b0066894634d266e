#pragma once

#include <pthread.h>

#include <csignal>
#include <system_error>
#include <thread>

namespace fsinfo {

// Starts a thread that takes no signals, which would interrupt its system calls. The result is not
// joinable if the process is at its limit of threads. `name` is a literal of at most 15 bytes.
template <typename Main>
std::thread TryStartThread(const char* name, Main main) {
  try {
    return std::thread([name, main] {
      sigset_t all;
      sigfillset(&all);
      pthread_sigmask(SIG_BLOCK, &all, nullptr);
      pthread_setname_np(pthread_self(), name);
      main();
    });
  } catch (const std::system_error&) {
    return {};
  }
}

}  // namespace fsinfo
