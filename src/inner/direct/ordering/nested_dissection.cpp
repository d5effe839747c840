// A separator cuts the graph in two and is eliminated last, so that the parts cause no fill in each
// other. The parts are cut in turn, a generation at a time, and small ones go to minimum degree.
#include "inner/direct/ordering/nested_dissection.hpp"

#include "base/hash.hpp"
#include "inner/direct/ordering/minimum_degree.hpp"
#include "inner/direct/ordering/separator.hpp"

#include <numeric>

namespace infgmres {
namespace {

using namespace ordering;

constexpr std::size_t leaf_size = 120;
constexpr Index work_per_edge = 100;

// Groups the rows that are alike, such as the displacements of a node. Dense rows, which would be
// in every separator, are in no group. Rows are compared by a hash: a chance match could
// only add fill.
Grouping group_twins(const Graph &graph) {
  const Vertex n = graph.size();
  const double typical = static_cast<double>(graph.ends.size()) / std::max(n, 1);
  const double dense = std::max(10 * typical, 2 * std::sqrt(n));
  Buffer<std::uint64_t> keys(n);
  for (Vertex v = 0; v < n; ++v) {
    keys[v] = hash(v, 0);
  }
  Buffer<std::uint64_t> sums = keys;
  for (Vertex v = 0; v < n; ++v) {
    for (const Vertex u : graph.neighbors(v)) {
      sums[v] += keys[u];
    }
  }
  Grouping twins(n);
  for (Vertex v = 0; v < n; ++v) {
    if (twins.has(v) || static_cast<double>(graph.neighbors(v).size()) > dense) {
      continue;
    }
    twins.add(v);
    for (const Vertex u : graph.neighbors(v)) {
      if (sums[u] == sums[v] && !twins.has(u)) {
        twins.add(u);
      }
    }
    twins.close();
  }
  return twins;
}

// Twins have the same neighbors, so the first of each group can stand for it.
Graph merge_twins(const Graph &graph, const Grouping &twins) {
  Vertices firsts(twins.count());
  Vertices place(graph.size(), no_vertex);
  for (Vertex g = 0; g < twins.count(); ++g) {
    firsts[g] = twins.group(g).front();
    place[firsts[g]] = g;
  }
  Graph merged = subgraph(graph, firsts, place);
  for (Vertex g = 0; g < twins.count(); ++g) {
    merged.weights[g] = static_cast<Vertex>(twins.group(g).size());
  }
  return merged;
}

// A connected part of the graph. Its vertex k is labels[k] in the whole graph.
struct Part {
  Graph graph;
  std::span<Vertex> labels;
};

class Dissection {
public:
  Dissection(const Graph &graph, Team &team)
      : graph_(graph), team_(team), order_(graph.size()), scratch_(team.size()) {}

  Vertices run() {
    std::iota(order_.begin(), order_.end(), 0);
    std::vector<Part> parts = divide(graph_, order_, Buffer<Side>(graph_.size(), left), 0);
    while (!parts.empty()) {
      parts = next_generation(parts);
    }
    return std::move(order_);
  }

private:
  std::vector<Part> next_generation(std::vector<Part> &parts) {
    const Index count = std::ssize(parts);
    Index work = 0;
    for (const Part &part : parts) {
      work += work_per_edge * std::ssize(part.graph.ends);
    }
    // The first separator matters most, and one attempt would leave a thread idle.
    const Index attempts = count == 1 ? 2 : 1;
    std::vector<Separator> found(count * attempts);
    team_.deal(count * attempts, work,
               [&](Index k, int) { found[k] = find_separator(parts[k / attempts].graph, k); });
    std::vector<std::vector<Part>> children(count);
    team_.deal(count, work, [&](Index k, int member) {
      const Part part = std::move(parts[k]);
      const Separator &best = *std::ranges::min_element(
          std::span(found).subspan(k * attempts, attempts), {}, &Separator::cost);
      if (best.cost() < infinity) {
        children[k] = divide(part.graph, part.labels, best.sides, member);
      } else {
        order_leaf(part.labels, member);
      }
    });
    std::vector<Part> next;
    for (std::vector<Part> &some : children) {
      std::ranges::move(some, std::back_inserter(next));
    }
    return next;
  }

  // Sorts the labels by connected part, with the middle last, and returns the large parts.
  std::vector<Part> divide(const Graph &graph, std::span<Vertex> labels, const Buffer<Side> &sides,
                           int member) {
    const Vertices old_labels(labels.begin(), labels.end());
    Vertices place(graph.size(), no_vertex);
    Vertices found;
    std::vector<Part> parts;
    std::size_t front = 0;
    std::size_t back = labels.size();
    for (Vertex start = 0; start < graph.size(); ++start) {
      if (sides[start] == middle) {
        labels[--back] = old_labels[start];
      } else if (place[start] == no_vertex) {
        found.assign(1, start);
        place[start] = 0;
        for (std::size_t k = 0; k < found.size(); ++k) {
          labels[front + k] = old_labels[found[k]];
          for (const Vertex u : graph.neighbors(found[k])) {
            if (place[u] == no_vertex && sides[u] != middle) {
              place[u] = static_cast<Vertex>(found.size());
              found.push_back(u);
            }
          }
        }
        const std::span<Vertex> range = labels.subspan(front, found.size());
        front += found.size();
        if (found.size() > leaf_size) {
          parts.push_back({subgraph(graph, found, place), range});
        } else {
          order_leaf(range, member);
        }
      }
    }
    return parts;
  }

  void order_leaf(std::span<Vertex> labels, int member) {
    scratch_[member].resize(graph_.size(), no_vertex);
    order_by_minimum_degree(graph_, labels, scratch_[member]);
  }

  const Graph &graph_;
  Team &team_;
  Vertices order_;
  std::vector<Vertices> scratch_; // for each member
};

} // namespace

Buffer<Index> nested_dissection(const Pattern &pattern, Team &team) {
  Graph graph = graph_of(pattern);
  const Grouping twins = group_twins(graph);
  if (twins.count() < graph.size()) {
    graph = merge_twins(graph, twins);
  }
  Buffer<Index> order;
  order.reserve(pattern.rows());
  for (const Vertex g : Dissection(graph, team).run()) {
    order.insert(order.end(), twins.group(g).begin(), twins.group(g).end());
  }
  for (Vertex v = 0; v < pattern.rows(); ++v) {
    if (!twins.has(v)) {
      order.push_back(v);
    }
  }
  return order;
}

} // namespace infgmres
