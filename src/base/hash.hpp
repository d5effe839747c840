#pragma once

#include "base/types.hpp"

#include <bit>
#include <cstdint>
#include <string_view>

namespace infgmres {

// 64 random-looking bits for a number, by the SplitMix64 mixing function. Random vectors made from
// global row numbers need no storage and are the same however the rows are distributed.
constexpr std::uint64_t hash(std::uint64_t number, std::uint64_t stream) {
  std::uint64_t bits = (number + 1) * 0x9e3779b97f4a7c15U + stream * 0xd1b54a32d192ed03U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

// Uniform on [-1, 1).
inline double random_number(std::uint64_t key, std::uint64_t stream) {
  return static_cast<double>(static_cast<std::int64_t>(hash(key, stream))) * 0x1p-63;
}

// For a sum over the entries of an array, which then does not depend on how that is stored.
inline std::uint64_t hash_of_entry(Complex value, std::uint64_t place) {
  const auto of_part = [](double part, std::uint64_t stream) {
    return part == 0 ? 0 : hash(std::bit_cast<std::uint64_t>(part), stream);
  };
  return of_part(value.real(), 2 * place) + of_part(value.imag(), 2 * place + 1);
}

// A hash of a sequence of values.
class Fingerprint {
public:
  Fingerprint &operator<<(double number) {
    bits_ = hash(std::bit_cast<std::uint64_t>(number), bits_);
    return *this;
  }
  Fingerprint &operator<<(Complex number) { return *this << number.real() << number.imag(); }
  Fingerprint &operator<<(std::string_view text) {
    for (const char letter : text) {
      *this << letter;
    }
    return *this << text.size();
  }

  [[nodiscard]] std::uint64_t bits() const { return bits_; }

private:
  std::uint64_t bits_ = 0;
};

// A number of modulus 1.
inline Complex random_phase(Index row, Index column) {
  const Complex point(random_number(row, 2 * column), random_number(row, 2 * column + 1));
  return point / std::sqrt(abs_squared(point));
}

} // namespace infgmres
