#pragma once

#include <array>
#include <cstdint>

namespace platform {

// The processors that this process may run on, but no more than its control group's quota pays for,
// nor than OMP_NUM_THREADS.
int available_threads();

// With OMP_PROC_BIND or OMP_PLACES, OpenMP pins a thread to one of its places, and new threads
// inherit that. While this lives, the calling thread may run on all of the places.
class Unpinned {
public:
  Unpinned();
  Unpinned(const Unpinned &) = delete;
  Unpinned &operator=(const Unpinned &) = delete;
  ~Unpinned();

private:
  [[maybe_unused]] std::array<std::uint64_t, 16> place_{};
  [[maybe_unused]] bool pinned_ = false;
};

} // namespace platform
