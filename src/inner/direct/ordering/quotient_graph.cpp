// The method of Amestoy, Davis and Duff (SIAM J. Matrix Anal. Appl. 17, 1996). An eliminated vertex
// stays as a clique of its neighbors, so fill is never stored. Vertices with the same neighbors are
// merged, and degrees are bounded from the sizes of the cliques.
#include "inner/direct/ordering/quotient_graph.hpp"

#include <algorithm>

namespace infgmres::ordering {
namespace {

// Vertices by degree. Of equals, the latest comes out first.
class DegreeQueue {
public:
  explicit DegreeQueue(Vertex size) : heads_(size, no_vertex), links_(size) {}

  void insert(Vertex v, Vertex degree) {
    links_[v] = {no_vertex, heads_[degree]};
    if (heads_[degree] != no_vertex) {
      links_[heads_[degree]].previous = v;
    }
    heads_[degree] = v;
    least_ = std::min(least_, degree);
  }
  void erase(Vertex v, Vertex degree) {
    const auto [previous, next] = links_[v];
    (previous == no_vertex ? heads_[degree] : links_[previous].next) = next;
    if (next != no_vertex) {
      links_[next].previous = previous;
    }
  }
  Vertex pop() {
    while (heads_[least_] == no_vertex) {
      ++least_;
    }
    const Vertex v = heads_[least_];
    erase(v, least_);
    return v;
  }

private:
  struct Link {
    Vertex previous, next;
  };
  Vertices heads_;
  Buffer<Link> links_;
  Vertex least_ = 0;
};

class QuotientGraph {
public:
  QuotientGraph(Graph graph, Vertex count)
      : graph_(std::move(graph)), count_(count), nodes_(graph_.size()), cliques_(count),
        queue_(graph_.size()), left_(graph_.size()) {}

  Elimination run() {
    set_dense_aside();
    for (Vertex v = 0; v < graph_.size(); ++v) {
      Node &node = nodes_[v];
      node.plain = node.length = static_cast<Vertex>(graph_.neighbors(v).size());
      node.last = v;
      for (const Vertex u : graph_.neighbors(v)) {
        node.degree += nodes_[u].weight;
      }
      if (v < count_ && node.weight > 0) {
        queue_.insert(v, node.degree);
      }
    }
    while (result_.order.size() + dense_.size() < static_cast<std::size_t>(count_)) {
      eliminate(queue_.pop());
    }
    for (auto border = std::ssize(dense_) + left_; const Vertex v : dense_) {
      record(v, --border);
    }
    return std::move(result_);
  }

private:
  // Its list holds `plain` vertices and then cliques. It never outgrows its first neighbors.
  struct Node {
    Vertex plain = 0;
    Vertex length = 0;
    Vertex weight = 1; // the vertices that it stands for, or 0 once it has left the graph
    Vertex degree = 0;
    Vertex next = no_vertex; // in the chain of those vertices
    Vertex last = no_vertex;
    Index mark = 0;
  };
  // Named after the vertex that made it. It has no weight once it is part of a later one.
  struct Clique {
    Vertices members;
    Vertex weight = 0;
    Vertex outside = 0; // the weight that is not in the newest clique
  };

  std::span<Vertex> list(Vertex v) {
    return {graph_.ends.data() + graph_.offsets[v], static_cast<std::size_t>(nodes_[v].length)};
  }
  std::span<Vertex> plain_neighbors(Vertex v) { return list(v).first(nodes_[v].plain); }
  std::span<Vertex> cliques_of(Vertex v) { return list(v).subspan(nodes_[v].plain); }
  // Whether v has no mark of this round yet. It gets one.
  bool is_new(Vertex v) { return std::exchange(nodes_[v].mark, round_) != round_; }

  // A vertex next to most others would be visited at every step.
  void set_dense_aside() {
    const double dense = std::max(16.0, 10 * std::sqrt(graph_.size()));
    for (Vertex v = 0; v < count_; ++v) {
      if (static_cast<double>(graph_.neighbors(v).size()) > dense) {
        nodes_[v].weight = 0;
        dense_.push_back(v);
        --left_;
      }
    }
  }

  void record(Vertex v, Index border) {
    const auto column = static_cast<double>(border);
    result_.order.push_back(v);
    result_.entries_below_diagonal += column;
    result_.multiply_adds += column * (column + 1) / 2;
  }

  void merge(Vertex kept, Vertex other) {
    Node &node = nodes_[kept];
    nodes_[node.last].next = other;
    node.last = nodes_[other].last;
    node.weight += std::exchange(nodes_[other].weight, 0);
  }

  void eliminate(Vertex pivot) {
    gather_neighbors(pivot);
    for (const Vertex v : neighbors_) {
      for (const Vertex c : cliques_of(v)) {
        Clique &clique = cliques_[c];
        clique.outside = (is_new(c) ? clique.weight : clique.outside) - nodes_[v].weight;
      }
    }
    sums_.clear();
    for (const Vertex v : neighbors_) {
      update_list(v, pivot);
    }
    merge_alike();

    std::erase_if(neighbors_, [&](Vertex v) { return nodes_[v].weight == 0; });
    Clique &clique = cliques_[pivot];
    clique.members = neighbors_;
    for (const Vertex v : neighbors_) {
      clique.weight += nodes_[v].weight;
    }
    Vertex pivots = std::exchange(nodes_[pivot].weight, 0);
    left_ -= pivots;
    for (Vertex v = pivot; v != no_vertex; v = nodes_[v].next) {
      record(v, --pivots + clique.weight + std::ssize(dense_));
    }
    for (const Vertex v : neighbors_) {
      Node &node = nodes_[v];
      node.degree = std::min(node.degree, left_ - clique.weight) + clique.weight - node.weight;
      if (v < count_) {
        queue_.insert(v, node.degree);
      }
    }
  }

  // Marks the pivot and its neighbors, and dissolves its cliques.
  void gather_neighbors(Vertex pivot) {
    nodes_[pivot].mark = ++round_;
    neighbors_.clear();
    const auto gather = [&](std::span<const Vertex> vertices) {
      for (const Vertex v : vertices) {
        if (nodes_[v].weight > 0 && is_new(v)) {
          neighbors_.push_back(v);
          if (v < count_) {
            queue_.erase(v, nodes_[v].degree);
          }
        }
      }
    };
    for (const Vertex c : cliques_of(pivot)) {
      gather(cliques_[c].members);
      cliques_[c] = {};
    }
    gather(plain_neighbors(pivot));
  }

  // Drops what the pivot's clique covers, and bounds the degree outside of that clique.
  void update_list(Vertex v, Vertex pivot) {
    Node &node = nodes_[v];
    const std::span<Vertex> items = list(v), old_cliques = cliques_of(v);
    Vertex length = 0;
    Index outside = 0, sum = 0;
    const auto keep = [&](Vertex item, Vertex weight) {
      items[length++] = item;
      outside += weight;
      sum += item;
    };
    for (const Vertex u : plain_neighbors(v)) {
      if (nodes_[u].weight > 0 && nodes_[u].mark != round_) {
        keep(u, nodes_[u].weight);
      }
    }
    node.plain = length;
    for (const Vertex c : old_cliques) {
      if (cliques_[c].outside > 0) {
        keep(c, cliques_[c].outside);
      } else {
        cliques_[c] = {};
      }
    }
    if (length == 0 && v < count_) {
      merge(pivot, v);
      return;
    }
    items[length] = pivot;
    node.length = length + 1;
    node.degree = static_cast<Vertex>(std::min<Index>(node.degree, outside));
    if (v < count_) {
      sums_.emplace_back(sum, v);
    }
  }

  // Equal lists have equal sums.
  void merge_alike() {
    std::ranges::sort(sums_);
    for (auto first = sums_.begin(); first != sums_.end(); ++first) {
      const Vertex v = first->second;
      const auto is_candidate = [&](auto other) {
        return other != sums_.end() && other->first == first->first;
      };
      if (nodes_[v].weight == 0 || !is_candidate(first + 1)) {
        continue;
      }
      ++round_;
      for (const Vertex item : list(v)) {
        nodes_[item].mark = round_;
      }
      const auto is_marked = [&](Vertex item) { return nodes_[item].mark == round_; };
      for (auto other = first + 1; is_candidate(other); ++other) {
        const Vertex u = other->second;
        if (nodes_[u].weight > 0 && nodes_[u].length == nodes_[v].length &&
            std::ranges::all_of(list(u), is_marked)) {
          merge(v, u);
        }
      }
    }
  }

  Graph graph_;
  Vertex count_;
  std::vector<Node> nodes_;
  std::vector<Clique> cliques_;
  DegreeQueue queue_;
  Vertex left_; // the weight of the graph
  Index round_ = 0;
  Vertices dense_;
  Vertices neighbors_; // of the pivot
  std::vector<std::pair<Index, Vertex>> sums_;
  Elimination result_;
};

} // namespace

Elimination eliminate_by_degree(Graph graph, Vertex count) {
  return QuotientGraph(std::move(graph), count).run();
}

} // namespace infgmres::ordering
