// A vertex of the separator may move to one side, if its neighbors on the other side take its
// place. A pass makes such moves to one side alone, best first, and through losses too. It then
// takes back those after the cheapest separator that it met (Fiduccia and Mattheyses; Ashcraft and
// Liu).
#include "inner/direct/ordering/refinement.hpp"

namespace infgmres::ordering {
namespace {

constexpr int most_passes = 12;
constexpr Index most_patience = 400;
constexpr double usual_slack = 1.3;

// Vertices by gain, and among equals the one that was raised last, which keeps moves together.
class GainHeap {
public:
  explicit GainHeap(Vertex vertices) : place_(vertices) {}

  [[nodiscard]] bool empty() const { return items_.empty(); }
  void clear() { items_.clear(); }

  void insert(Vertex v, Vertex gain) {
    items_.emplace_back();
    lift(items_.size() - 1, {key(gain), v});
  }
  void raise(Vertex v, Vertex by) { lift(place_[v], {key((items_[place_[v]].key >> 32) + by), v}); }

  Vertex pop() {
    const Vertex top = items_.front().vertex;
    const Item last = items_.back();
    items_.pop_back();
    std::size_t hole = 0;
    for (std::size_t child = 1; child < items_.size(); child = 2 * hole + 1) {
      child += static_cast<std::size_t>(child + 1 < items_.size() &&
                                        items_[child + 1].key > items_[child].key);
      put(hole, items_[child]);
      hole = child;
    }
    if (!empty()) {
      lift(hole, last);
    }
    return top;
  }

private:
  struct Item {
    Index key;
    Vertex vertex;
  };

  Index key(Index gain) { return gain * (Index{1} << 32) + ++clock_; }
  void put(std::size_t hole, Item item) {
    items_[hole] = item;
    place_[item.vertex] = static_cast<Vertex>(hole);
  }
  void lift(std::size_t hole, Item item) {
    for (; hole > 0 && items_[(hole - 1) / 2].key < item.key; hole = (hole - 1) / 2) {
      put(hole, items_[(hole - 1) / 2]);
    }
    put(hole, item);
  }

  Buffer<Item> items_;
  Vertices place_;
  std::uint32_t clock_ = 0;
};

class Refinement {
public:
  Refinement(const Graph &graph, Separator &separator)
      : graph_(graph), separator_(separator), heap_(graph.size()) {
    for (Vertex v = 0; v < graph.size(); ++v) {
      if (separator.sides[v] == middle) {
        border_.push_back(v);
      }
    }
  }

  [[nodiscard]] Index border_size() const { return std::ssize(border_); }

  // Gives up after `patience` moves without a gain, or at `slack` times the least cost. Says
  // whether the cost fell.
  bool pass(Side to, Index patience, double slack) {
    const Side from = to == left ? right : left;
    heap_.clear();
    for (const Vertex v : border_) {
      Vertex gain = graph_.weights[v];
      for (const Vertex u : graph_.neighbors(v)) {
        gain -= graph_.weights[u] * static_cast<Vertex>(separator_.sides[u] == from);
      }
      heap_.insert(v, gain);
    }
    double least = separator_.cost();
    std::size_t kept = 0;
    log_.clear();
    for (Index idle = 0; !heap_.empty() && idle < patience; ++idle) {
      move(heap_.pop(), from, to);
      const double cost = separator_.cost();
      if (cost < least) {
        least = cost;
        kept = log_.size();
        idle = 0;
      } else if (cost == infinity ? separator_.weights[from] < separator_.weights[to]
                                  : cost > slack * least) {
        break;
      }
    }
    for (; log_.size() > kept; log_.pop_back()) {
      const Vertex v = log_.back();
      put(v, separator_.sides[v] == to ? middle : from);
    }
    border_.insert(border_.end(), log_.begin(), log_.end());
    std::erase_if(border_, [&](Vertex v) { return separator_.sides[v] != middle; });
    return kept > 0;
  }

private:
  void put(Vertex v, Side side) {
    separator_.weights[separator_.sides[v]] -= graph_.weights[v];
    separator_.weights[side] += graph_.weights[v];
    separator_.sides[v] = side;
  }

  void move(Vertex v, Side from, Side to) {
    put(v, to);
    log_.push_back(v);
    for (const Vertex u : graph_.neighbors(v)) {
      if (separator_.sides[u] == from) {
        pull(u, from);
      }
    }
  }

  void pull(Vertex v, Side from) {
    Vertex gain = graph_.weights[v];
    for (const Vertex u : graph_.neighbors(v)) {
      const Side side = separator_.sides[u];
      gain -= graph_.weights[u] * static_cast<Vertex>(side == from);
      if (side == middle) {
        heap_.raise(u, graph_.weights[v]);
      }
    }
    put(v, middle);
    log_.push_back(v);
    heap_.insert(v, gain);
  }

  const Graph &graph_;
  Separator &separator_;
  GainHeap heap_;
  Vertices border_; // the middle
  Vertices log_;    // a vertex for each step that it took toward the side of this pass
};

} // namespace

Separator grow_separator(const Graph &graph, Vertex start) {
  Separator separator{Buffer<Side>(graph.size(), right),
                      {0, graph.total_weight() - graph.weights[start], graph.weights[start]}};
  separator.sides[start] = middle;
  Refinement(graph, separator).pass(left, graph.size(), infinity);
  return separator;
}

void refine(const Graph &graph, Separator &separator) {
  Refinement refinement(graph, separator);
  Side to = separator.weights[left] < separator.weights[right] ? left : right;
  for (int pass = 0, failures = 0; pass < most_passes && failures < 2; ++pass) {
    const Index patience = std::min(3 * refinement.border_size(), most_patience);
    failures = refinement.pass(to, patience, usual_slack) ? 0 : failures + 1;
    to = to == left ? right : left;
  }
}

} // namespace infgmres::ordering
