// Merges pairs of neighbors until the graph is small, separates that, and refines on the way back.
#include "inner/direct/ordering/separator.hpp"

#include "base/hash.hpp"
#include "inner/direct/ordering/refinement.hpp"

namespace infgmres::ordering {
namespace {

constexpr Vertex coarsest_size = 60;
constexpr int starts = 3; // on the coarsest graph
// A large graph is coarsened once to a small share of its size, and from there in several ways.
constexpr Vertex least_to_fork = 5000;
constexpr Vertex shrinkage_at_fork = 30;
constexpr int forks = 4;
constexpr double least_balance = 0.2;

Vertex random_below(Vertex limit, std::uint64_t number, std::uint64_t seed) {
  return static_cast<Vertex>((hash(number, seed) >> 32U) * limit >> 32U);
}

// Each vertex takes the free neighbor with the strongest edge for its weight.
Grouping match(const Graph &graph, std::uint64_t seed) {
  const Vertex n = graph.size();
  const Index heaviest = std::max<Index>(2, 3 * graph.total_weight() / coarsest_size);
  // Zero once a vertex is taken. The noise breaks ties, which would all fall along one axis.
  Buffer<float> appeal(n);
  for (Vertex v = 0; v < n; ++v) {
    appeal[v] = static_cast<float>(4000 + random_below(1000, v, seed)) / graph.weights[v];
  }
  Grouping pairs(n);
  for (Vertex v = 0; v < n; ++v) {
    if (pairs.has(v)) {
      continue;
    }
    Vertex mate = no_vertex;
    float best = 0;
    for (Index edge = graph.offsets[v]; edge < graph.offsets[v + 1]; ++edge) {
      const Vertex u = graph.ends[edge];
      const float rating = graph.strength(edge) * appeal[u];
      mate = rating > best ? u : mate;
      best = std::max(rating, best);
    }
    pairs.add(v);
    appeal[v] = 0;
    if (mate != no_vertex && graph.weights[v] + graph.weights[mate] <= heaviest) {
      pairs.add(mate);
      appeal[mate] = 0;
    }
    pairs.close();
  }
  return pairs;
}

template <class Attempt> Separator cheapest(int attempts, const Attempt &attempt) {
  Separator best = attempt(0);
  for (int k = 1; k < attempts; ++k) {
    if (Separator other = attempt(k); other.cost() < best.cost()) {
      best = std::move(other);
    }
  }
  return best;
}

Separator separate(const Graph &graph, std::uint64_t seed, Vertex fork_at) {
  if (graph.size() <= fork_at) {
    return cheapest(forks, [&](int k) { return separate(graph, hash(k, seed), 0); });
  }
  if (graph.size() > coarsest_size) {
    const Grouping pairs = match(graph, seed);
    if (pairs.count() < 0.9 * graph.size()) {
      const Separator coarse = separate(contract(graph, pairs), hash(0, seed), fork_at);
      Separator fine{Buffer<Side>(graph.size()), coarse.weights};
      for (Vertex v = 0; v < graph.size(); ++v) {
        fine.sides[v] = coarse.sides[pairs.group_of[v]];
      }
      refine(graph, fine);
      return fine;
    }
  }
  return cheapest(starts, [&](int k) {
    Separator separator = grow_separator(graph, random_below(graph.size(), k, seed));
    refine(graph, separator);
    return separator;
  });
}

} // namespace

double Separator::cost() const {
  const auto smaller = static_cast<double>(std::min(weights[left], weights[right]));
  const auto larger = static_cast<double>(std::max(weights[left], weights[right]));
  const double unevenness = (smaller + larger) * (smaller + larger) / (4 * smaller * larger);
  return smaller > least_balance * larger ? weights[middle] * unevenness : infinity;
}

Separator find_separator(const Graph &graph, std::uint64_t seed) {
  return separate(graph, seed, graph.size() > least_to_fork ? graph.size() / shrinkage_at_fork : 0);
}

} // namespace infgmres::ordering
