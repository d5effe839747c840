#pragma once

#include "inner/direct/ordering/graph.hpp"

namespace infgmres::ordering {

// Reorders some vertices by approximate minimum degree, given that their other neighbors are
// eliminated after them. scratch holds no_vertex for each vertex of the graph, before and after.
void order_by_minimum_degree(const Graph &graph, std::span<Vertex> vertices, Vertices &scratch);

} // namespace infgmres::ordering
