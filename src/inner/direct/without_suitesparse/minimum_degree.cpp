// In place of AMD and CAMD.
#include "inner/direct/ordering/minimum_degree.hpp"

#include "inner/direct/ordering/quotient_graph.hpp"
#include "inner/direct/without_suitesparse/amd.h"

#include <algorithm>

int amd_l_order(std::int64_t n, const std::int64_t *offsets, const std::int64_t *indices,
                std::int64_t *order, const double * /*control*/, double *info) {
  using namespace infgmres::ordering;
  const Elimination found =
      eliminate_by_degree(graph_of({{offsets, offsets + n + 1}, {indices, indices + offsets[n]}}),
                          static_cast<Vertex>(n));
  std::ranges::copy(found.order, order);
  info[AMD_LNZ] = info[AMD_NDIV] = found.entries_below_diagonal;
  info[AMD_NMULTSUBS_LDL] = found.multiply_adds;
  return 0;
}

namespace infgmres::ordering {

void order_by_minimum_degree(const Graph &graph, std::span<Vertex> vertices, Vertices &scratch) {
  // The halo of outer neighbors is numbered after the vertices. graph_of adds its edges to them.
  Vertices all;
  const auto number = [&](Vertex v) {
    if (scratch[v] == no_vertex) {
      scratch[v] = static_cast<Vertex>(all.size());
      all.push_back(v);
    }
    return scratch[v];
  };
  std::ranges::for_each(vertices, number);
  Pattern part{Buffer<Index>(1, 0), {}};
  for (const Vertex v : vertices) {
    std::ranges::transform(graph.neighbors(v), std::back_inserter(part.columns), number);
    std::sort(part.columns.begin() + part.offsets.back(), part.columns.end());
    part.offsets.push_back(std::ssize(part.columns));
  }
  part.offsets.resize(all.size() + 1, std::ssize(part.columns));
  for (const Vertex v : all) {
    scratch[v] = no_vertex;
  }
  const auto count = static_cast<Vertex>(vertices.size());
  std::ranges::transform(eliminate_by_degree(graph_of(part), count).order, vertices.begin(),
                         [&](Vertex k) { return all[k]; });
}

} // namespace infgmres::ordering
