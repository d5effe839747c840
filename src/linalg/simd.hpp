#pragma once

#include "base/types.hpp"

// Compiles a kernel for AVX2 with FMA as well as for plain x86-64; the loader picks one. NEON is
// part of every ARM64. ThreadSanitizer cannot run the loader's resolvers.
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__SANITIZE_THREAD__)
#define INFGMRES_VECTORIZED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define INFGMRES_VECTORIZED
#endif

namespace infgmres {

// Four doubles at any address, in one or two vector registers.
// Compilers drop this alignment in an alias declaration, and when they deduce `auto`.
typedef double Lanes __attribute__((vector_size(32), aligned(8), may_alias));
inline constexpr Index lane_count = 4;

// Asks for the memory at that distance, which may be negative or lead out of the array.
[[gnu::always_inline]] inline void prefetch(const void *place, Index bytes) {
  const std::uintptr_t target = reinterpret_cast<std::uintptr_t>(place) + bytes;
  __builtin_prefetch(reinterpret_cast<const void *>(target)); // NOLINT(performance-no-int-to-ptr)
}

// Calls body.operator()<count>() for a count from 1 to Most, so that loops over it unroll.
template <Index Most, class Body> void with_count(Index count, const Body &body) {
  if (count == Most) {
    body.template operator()<Most>();
  } else if constexpr (Most > 1) {
    with_count<Most - 1>(count, body);
  }
}

} // namespace infgmres
