#include "inner/direct/ordering/minimum_degree.hpp"

#include <camd.h>

#include <array>
#include <numeric>

namespace infgmres::ordering {

// By camd_l2, which works in our arrays: a host may have given SuiteSparse an allocator that only
// its own threads can call.
void order_by_minimum_degree(const Graph &graph, std::span<Vertex> vertices, Vertices &scratch) {
  using Long = SuiteSparse_long;
  const Long inside = std::ssize(vertices);
  if (inside < 2) {
    return;
  }
  // The halo of outer neighbors is numbered after the vertices, and has no edges within itself.
  Vertices all(vertices.begin(), vertices.end());
  Buffer<Long> lengths;
  for (const Vertex v : vertices) {
    scratch[v] = static_cast<Vertex>(lengths.size());
    lengths.push_back(std::ssize(graph.neighbors(v)));
  }
  for (const Vertex v : vertices) {
    for (const Vertex u : graph.neighbors(v)) {
      if (scratch[u] == no_vertex) {
        scratch[u] = static_cast<Vertex>(all.size());
        all.push_back(u);
        lengths.push_back(0);
      }
      lengths[scratch[u]] += static_cast<Long>(scratch[u] >= inside);
    }
  }

  // Each list is filled from its end.
  const Long n = std::ssize(all);
  Buffer<Long> starts(n);
  std::partial_sum(lengths.begin(), lengths.end(), starts.begin());
  const Long used = starts.back();
  Buffer<Long> lists(used + used / 5 + 2 * n);
  for (Long k = 0; k < inside; ++k) {
    for (const Vertex u : graph.neighbors(all[k])) {
      lists[--starts[k]] = scratch[u];
      if (scratch[u] >= inside) {
        lists[--starts[scratch[u]]] = k;
      }
    }
  }
  for (const Vertex v : all) {
    scratch[v] = no_vertex;
  }

  Buffer<Long> stages(n, 1);
  std::fill_n(stages.begin(), inside, 0);
  Buffer<Long> order(n + 1);
  Buffer<Long> work(7 * (n + 1));
  const auto array = [&](int k) { return &work[k * (n + 1)]; };
  std::array<double, CAMD_CONTROL> control{};
  camd_l_defaults(control.data());
  camd_l2(n, starts.data(), lists.data(), lengths.data(), std::ssize(lists), used, array(0),
          array(1), order.data(), array(2), array(3), array(4), array(5), control.data(), nullptr,
          stages.data(), array(6));
  auto next = vertices.begin();
  for (Long k = 0; k < n; ++k) {
    if (order[k] < inside) {
      *next++ = all[order[k]];
    }
  }
}

} // namespace infgmres::ordering
