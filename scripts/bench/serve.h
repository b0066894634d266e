// Makes a program in C a contender of a race. For each number of iterations that it reads, it
// prints the wall and CPU nanoseconds of one, and the answer: `mount_point` if that is set, or
// `count`.
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

static long count = -1;
static const char* mount_point;

static double Now(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

// With that of the programs that it has run.
static double CpuTime(void) {
  struct rusage children;
  getrusage(RUSAGE_CHILDREN, &children);
  return Now(CLOCK_PROCESS_CPUTIME_ID) +
         (double)(children.ru_utime.tv_sec + children.ru_stime.tv_sec) * 1e9 +
         (double)(children.ru_utime.tv_usec + children.ru_stime.tv_usec) * 1e3;
}

static void Serve(void (*work)(const char*), const char* path) {
  for (char line[32]; fgets(line, sizeof line, stdin);) {
    const long iterations = strtol(line, NULL, 10);
    const double wall = Now(CLOCK_MONOTONIC);
    const double cpu = CpuTime();
    for (long i = 0; i < iterations; i++) work(path);
    printf("%f %f ", (Now(CLOCK_MONOTONIC) - wall) / (double)iterations,
           (CpuTime() - cpu) / (double)iterations);
    if (mount_point) {
      puts(mount_point);
    } else {
      printf("%ld\n", count);
    }
    fflush(stdout);
  }
}
