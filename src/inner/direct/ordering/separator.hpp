#pragma once

#include "inner/direct/ordering/graph.hpp"

#include <array>

namespace infgmres::ordering {

enum Side : std::uint8_t { left, right, middle };

// No edge joins the left to the right.
struct Separator {
  Buffer<Side> sides;
  std::array<Index, 3> weights{}; // of each side

  // The weight of the middle, with a penalty for uneven sides. Infinite if one is far too small.
  [[nodiscard]] double cost() const;
};

// A cheap separator of the graph. Each seed gives another one, and always the same.
Separator find_separator(const Graph &graph, std::uint64_t seed);

} // namespace infgmres::ordering
