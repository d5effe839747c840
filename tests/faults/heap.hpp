#pragma once

#include <cstdint>

// Takes over operator new and SuiteSparse's allocator in the program that links it.
namespace faults::heap {

// Allocated and not yet freed.
std::int64_t live_blocks();

// For its lifetime, the allocation after the first `granted` fails, and all later ones too if the
// shortage is lasting.
class Shortage {
public:
  Shortage(std::int64_t granted, bool lasting);
  Shortage(const Shortage &) = delete;
  Shortage &operator=(const Shortage &) = delete;
  ~Shortage();
};

// Whether the latest shortage refused an allocation, and how many SuiteSparse has been refused.
bool refused();
std::int64_t suitesparse_refusals();

// Keeps this thread's allocations out of a shortage, as for the test's own callbacks.
class Exemption {
public:
  Exemption();
  Exemption(const Exemption &) = delete;
  Exemption &operator=(const Exemption &) = delete;
  ~Exemption();
};

} // namespace faults::heap
