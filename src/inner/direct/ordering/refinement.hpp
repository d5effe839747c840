#pragma once

#include "inner/direct/ordering/separator.hpp"

namespace infgmres::ordering {

// Grows the left side from one vertex, and stops where the separator is cheapest.
Separator grow_separator(const Graph &graph, Vertex start);

// Lowers the cost by moving the separator to and fro.
void refine(const Graph &graph, Separator &separator);

} // namespace infgmres::ordering
