#include "inner/direct/ordering/graph.hpp"

#include <numeric>

namespace infgmres::ordering {
namespace {

std::span<const Vertex> row_of(const Pattern &pattern, Index row) {
  const Vertex *columns = pattern.columns.data();
  return {columns + pattern.offsets[row], columns + pattern.offsets[row + 1]};
}

// Going down the rows meets the entries of each column in the order of its row.
bool is_symmetric(const Pattern &pattern) {
  Buffer<Index> next = pattern.offsets;
  for (Index row = 0; row < pattern.rows(); ++row) {
    for (const Vertex column : row_of(pattern, row)) {
      if (next[column] == pattern.offsets[column + 1] || pattern.columns[next[column]++] != row) {
        return false;
      }
    }
  }
  return true;
}

Pattern transpose(const Pattern &pattern) {
  Pattern result{Buffer<Index>(pattern.offsets.size(), 0), Vertices(pattern.entries())};
  for (const Vertex column : pattern.columns) {
    ++result.offsets[column];
  }
  std::partial_sum(result.offsets.begin(), result.offsets.end(), result.offsets.begin());
  for (Index row = pattern.rows() - 1; row >= 0; --row) {
    for (const Vertex column : row_of(pattern, row)) {
      result.columns[--result.offsets[column]] = static_cast<Vertex>(row);
    }
  }
  return result;
}

} // namespace

Index Graph::total_weight() const { return std::reduce(weights.begin(), weights.end(), Index{0}); }

Grouping::Grouping(Vertex vertices) : group_of(vertices, no_vertex) {
  starts.reserve(vertices + Index{1});
  members.reserve(vertices);
}

Graph graph_of(const Pattern &pattern) {
  const bool symmetric = is_symmetric(pattern);
  const Pattern mirror = symmetric ? Pattern() : transpose(pattern);
  Graph graph;
  graph.weights.assign(pattern.rows(), 1);
  graph.offsets.resize(pattern.offsets.size());
  graph.ends.resize(pattern.entries() * (symmetric ? 1 : 2));
  for (Vertex v = 0; v < graph.size(); ++v) {
    Vertex *first = graph.ends.data() + graph.offsets[v];
    Vertex *last = symmetric
                       ? std::ranges::copy(row_of(pattern, v), first).out
                       : std::ranges::set_union(row_of(pattern, v), row_of(mirror, v), first).out;
    graph.offsets[v + 1] = std::remove(first, last, v) - graph.ends.data();
  }
  graph.ends.resize(graph.offsets.back());
  return graph;
}

Graph contract(const Graph &graph, const Grouping &grouping) {
  const Vertex count = grouping.count();
  Graph result{Buffer<Index>(count + Index{1}, 0), Vertices(graph.ends.size() + 1),
               Buffer<float>(graph.ends.size() + 1), Vertices(count, 0)};
  // The inner loop has no branch, for it would be taken at random: the edges within a group go to a
  // spare slot.
  Buffer<Index> slot_of(count, -1);
  const Index spare = std::ssize(graph.ends);
  result.strengths[spare] = 0;
  Index edges = 0;
  for (Vertex g = 0; g < count; ++g) {
    const Index first = edges;
    slot_of[g] = spare;
    for (const Vertex v : grouping.group(g)) {
      result.weights[g] += graph.weights[v];
      std::fill_n(&result.strengths[edges], graph.neighbors(v).size(), 0.0F);
      for (Index edge = graph.offsets[v]; edge < graph.offsets[v + 1]; ++edge) {
        const Vertex end = grouping.group_of[graph.ends[edge]];
        const auto is_new = static_cast<Index>(slot_of[end] < first);
        const Index slot = slot_of[end] + is_new * (edges - slot_of[end]);
        edges += is_new;
        slot_of[end] = slot;
        result.ends[slot] = end;
        result.strengths[slot] += graph.strength(edge);
      }
    }
    slot_of[g] = -1;
    result.offsets[g + 1] = edges;
  }
  result.ends.resize(edges);
  result.strengths.resize(edges);
  return result;
}

Graph subgraph(const Graph &graph, std::span<const Vertex> vertices, const Vertices &place) {
  Index edges = 0;
  for (const Vertex v : vertices) {
    edges += std::ssize(graph.neighbors(v));
  }
  Graph result{
      Buffer<Index>(vertices.size() + 1, 0), Vertices(edges), {}, Vertices(vertices.size())};
  edges = 0;
  for (Vertex k = 0; k < result.size(); ++k) {
    for (const Vertex u : graph.neighbors(vertices[k])) {
      result.ends[edges] = place[u];
      edges += static_cast<Index>(place[u] != no_vertex);
    }
    result.offsets[k + 1] = edges;
    result.weights[k] = graph.weights[vertices[k]];
  }
  result.ends.resize(edges);
  return result;
}

} // namespace infgmres::ordering
