#pragma once

#include <cstdint>

namespace infgmres {

// 64 random-looking bits for a number, by the SplitMix64 mixing function. Random vectors made from
// global row numbers need no storage and are the same however the rows are distributed.
constexpr std::uint64_t hash(std::uint64_t number, std::uint64_t stream) {
  std::uint64_t bits = (number + 1) * 0x9e3779b97f4a7c15U + stream * 0xd1b54a32d192ed03U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

} // namespace infgmres
