#pragma once

#include "linalg/sparse_matrix.hpp"

#include <span>

namespace infgmres::ordering {

using Vertex = std::int32_t;
using Vertices = Buffer<Vertex>;

inline constexpr Vertex no_vertex = -1;

// Undirected, with each edge stored at both ends, and without loops.
struct Graph {
  Buffer<Index> offsets{0};
  Vertices ends;
  Buffer<float> strengths; // how many edges each one stands for; empty if all stand for one
  Vertices weights;        // how many rows each vertex stands for

  [[nodiscard]] Vertex size() const { return static_cast<Vertex>(weights.size()); }
  [[nodiscard]] std::span<const Vertex> neighbors(Vertex v) const {
    return {ends.data() + offsets[v], ends.data() + offsets[v + 1]};
  }
  [[nodiscard]] float strength(Index edge) const { return strengths.empty() ? 1 : strengths[edge]; }
  [[nodiscard]] Index total_weight() const;
};

// Vertices in groups 0 to count - 1.
struct Grouping {
  Vertices group_of;
  Vertices starts{0}; // of each group in members
  Vertices members;

  explicit Grouping(Vertex vertices);

  [[nodiscard]] Vertex count() const { return static_cast<Vertex>(starts.size() - 1); }
  [[nodiscard]] bool has(Vertex v) const { return group_of[v] != no_vertex; }
  [[nodiscard]] std::span<const Vertex> group(Vertex g) const {
    return {members.data() + starts[g], members.data() + starts[g + 1]};
  }
  // Adds to the group that the next close() ends.
  void add(Vertex v) {
    group_of[v] = count();
    members.push_back(v);
  }
  void close() { starts.push_back(static_cast<Vertex>(members.size())); }
};

// The graph of A + A^T.
Graph graph_of(const Pattern &pattern);

// One vertex for each group. Every vertex must be in a group.
Graph contract(const Graph &graph, const Grouping &grouping);

// The graph on some vertices, numbered as listed. place[v] is the position of v in that list, and
// no_vertex for their other neighbors.
Graph subgraph(const Graph &graph, std::span<const Vertex> vertices, const Vertices &place);

} // namespace infgmres::ordering
