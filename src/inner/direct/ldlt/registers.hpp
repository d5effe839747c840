// Vector registers of any width, and the choice of that width at run time.
#pragma once

#include "linalg/simd.hpp"
#include "linalg/tile_product.hpp"

#include <cstring>
#include <utility>

namespace infgmres::ldlt {

template <Index Width> struct VectorTypes {
  typedef double Vector __attribute__((vector_size(8 * Width)));
};

INFGMRES_BEGIN_INLINED

// Registers pass by reference only: by value, their ABI would depend on the instruction set.
template <Index Width> struct Registers {
  using Vector = typename VectorTypes<Width>::Vector;

  static void load(Vector &to, const double *from) { std::memcpy(&to, from, sizeof to); }
  static void store(double *to, const Vector &from) { std::memcpy(to, &from, sizeof from); }

  // to = i from, for interleaved complex numbers.
  static void turn(Vector &to, const Vector &from) {
    turn(to, from, std::make_index_sequence<Width>());
  }
  static void conjugate(Vector &x) { conjugate(x, std::make_index_sequence<Width>()); }

  // sum += x factor
  static void add_product(Vector &sum, const Vector &x, double factor) { sum += x * factor; }
  static void add_product(Vector &sum, const Vector &x, const Complex &factor) {
    Vector turned;
    turn(turned, x);
    sum += x * factor.real();
    sum += turned * factor.imag();
  }

private:
  template <std::size_t... Lane>
  static void turn(Vector &to, const Vector &from, std::index_sequence<Lane...> /*lanes*/) {
    const Vector swapped{from[Lane ^ 1]...};
    to = swapped * Vector{(Lane % 2 == 0 ? -1.0 : 1.0)...};
  }
  template <std::size_t... Lane>
  static void conjugate(Vector &x, std::index_sequence<Lane...> /*lanes*/) {
    x *= Vector{(Lane % 2 == 0 ? 1.0 : -1.0)...};
  }
};

// Calls body.operator()<i>() for each i below Count, so that arrays of registers stay in registers.
template <Index Count, class Body> void unrolled(const Body &body) {
  [&]<Index... I>(std::integer_sequence<Index, I...>) { (body.template operator()<I>(), ...); }
  (std::make_integer_sequence<Index, Count>());
}

INFGMRES_END_INLINED

constexpr Index register_width(Instructions instructions) {
  return instructions == Instructions::avx512 ? 8 : instructions == Instructions::avx2 ? 4 : 2;
}

#if defined(__x86_64__)
template <class Body>
[[gnu::target("avx512f,fma"), gnu::flatten]] void with_avx512(const Body &body) {
  body.template operator()<8>();
}
template <class Body> [[gnu::target("avx2,fma"), gnu::flatten]] void with_avx2(const Body &body) {
  body.template operator()<4>();
}
#endif
template <class Body> [[gnu::flatten, gnu::noinline]] void with_portable(const Body &body) {
  body.template operator()<2>();
}

// Calls body.operator()<register_width(instructions)>(), compiled for those instructions.
template <class Body>
void with_registers([[maybe_unused]] Instructions instructions, const Body &body) {
#if defined(__x86_64__)
  if (instructions != Instructions::portable) {
    return instructions == Instructions::avx512 ? with_avx512(body) : with_avx2(body);
  }
#endif
  with_portable(body);
}

} // namespace infgmres::ldlt
