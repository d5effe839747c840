#pragma once

#include <cstdio>
#include <cstdlib>

// Makes a broken promise a crash, which libFuzzer records with its input.
inline void require(bool holds, const char *promise) {
  if (!holds) {
    std::fprintf(stderr, "broken: %s\n", promise);
    std::abort();
  }
}
