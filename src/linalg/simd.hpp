#pragma once

#include "base/types.hpp"

// A kernel is compiled for an instruction set by being inlined into a function for that set. GCC's
// `flatten` inlines all that such a function calls, however deep, but Clang's stops at the first
// level. So the functions that a kernel calls stand between these two marks. For GCC they are
// empty, since its `flatten` stops at an `always_inline`.
#if defined(__clang__)
#define INFGMRES_BEGIN_INLINED                                                                     \
  _Pragma("clang attribute push(__attribute__((always_inline)), apply_to = function)")
#define INFGMRES_END_INLINED _Pragma("clang attribute pop")
#define INFGMRES_INLINED __attribute__((always_inline)) // for one lambda or member
#else
#define INFGMRES_BEGIN_INLINED
#define INFGMRES_END_INLINED
#define INFGMRES_INLINED
#endif

namespace infgmres {

#if defined(__x86_64__)
inline bool has_avx2() { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }

template <auto Kernel, class... Arguments>
[[gnu::target("avx2,fma"), gnu::flatten]] auto call_with_avx2(Arguments... arguments) {
  return Kernel(arguments...);
}
#endif

// Kernel(arguments...), with AVX2 and FMA if the processor has them. NEON is part of every ARM64.
template <auto Kernel, class... Arguments> auto vectorized(const Arguments &...arguments) {
#if defined(__x86_64__)
  if (has_avx2()) {
    return call_with_avx2<Kernel>(arguments...);
  }
#endif
  return Kernel(arguments...);
}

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
INFGMRES_BEGIN_INLINED
template <Index Most, class Body> void with_count(Index count, const Body &body) {
  if (count == Most) {
    body.template operator()<Most>();
  } else if constexpr (Most > 1) {
    with_count<Most - 1>(count, body);
  }
}
INFGMRES_END_INLINED

} // namespace infgmres
