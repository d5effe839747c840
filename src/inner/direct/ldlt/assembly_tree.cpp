#include "inner/direct/ldlt/assembly_tree.hpp"

#include <numeric>

namespace infgmres::ldlt {
namespace {

template <class Order> Labels inverse_of(const Order &order) {
  Labels inverse(order.size());
  for (std::int32_t k = 0; k < std::ssize(order); ++k) {
    inverse[order[k]] = k;
  }
  return inverse;
}

std::span<const std::int32_t> neighbors(const Pattern &graph, Index row) {
  return {graph.columns.data() + graph.offsets[row], graph.columns.data() + graph.offsets[row + 1]};
}

// Liu's algorithm, with paths compressed.
Labels elimination_tree(const Pattern &graph, const Buffer<Index> &order) {
  const Labels place = inverse_of(order);
  Labels parent(order.size(), none), ancestor(order.size(), none);
  for (std::int32_t k = 0; k < graph.rows(); ++k) {
    for (const std::int32_t row : neighbors(graph, order[k])) {
      for (std::int32_t node = place[row]; node < k;) {
        const std::int32_t next = std::exchange(ancestor[node], k);
        if (next == none) {
          parent[node] = k;
          break;
        }
        node = next;
      }
    }
  }
  return parent;
}

// The new number of each node, such that a subtree is a run that ends with its root. Parents must
// come after their children.
Labels postorder(const Labels &parent) {
  const Index count = std::ssize(parent);
  Labels size(count, 1), number(count), end(count);
  for (Index node = 0; node < count; ++node) {
    if (parent[node] != none) {
      size[parent[node]] += size[node];
    }
  }
  auto roots_end = static_cast<std::int32_t>(count);
  for (Index node = count - 1; node >= 0; --node) {
    std::int32_t &room = parent[node] == none ? roots_end : end[parent[node]];
    number[node] = end[node] = room - 1;
    room -= size[node];
  }
  return number;
}

void link_children(const Labels &parent, Labels &first_child, Labels &next_sibling) {
  first_child.assign(parent.size(), none);
  next_sibling.assign(parent.size(), none);
  for (auto node = static_cast<std::int32_t>(std::ssize(parent) - 1); node >= 0; --node) {
    if (parent[node] != none) {
      next_sibling[node] = std::exchange(first_child[parent[node]], node);
    }
  }
}

// Runs of columns of L that have one pattern below them.
struct Supernodes {
  Supernodes(const Pattern &graph, const Buffer<Index> &wanted_order) : order(graph.rows()) {
    const Index n = graph.rows();
    const Labels old_parent = elimination_tree(graph, wanted_order);
    const Labels number = postorder(old_parent);
    Labels column_parent(n), first_child, next_sibling;
    for (Index k = 0; k < n; ++k) {
      order[number[k]] = static_cast<std::int32_t>(wanted_order[k]);
      column_parent[number[k]] = old_parent[k] == none ? none : number[old_parent[k]];
    }
    link_children(column_parent, first_child, next_sibling);
    find_patterns(graph, first_child, next_sibling);
    for (Index node = 0; node < count(); ++node) {
      const std::int32_t above = column_parent[first[node + 1] - 1];
      parent.push_back(above == none ? none : of_column[above]);
    }
  }

  // A column has the rows of A and of its children. It joins the supernode before it if that is a
  // child which has them all.
  void find_patterns(const Pattern &graph, const Labels &first_child, const Labels &next_sibling) {
    const Labels label = inverse_of(order);
    Labels last_seen_in(order.size(), none), found;
    of_column.resize(order.size());
    std::int32_t node = none;
    for (std::int32_t column = 0; column < graph.rows(); ++column) {
      const bool follows_child = first_child[column] != none;
      found.clear();
      const std::int32_t known = follows_child ? node : node + 1;
      const auto add = [&](std::int32_t row) {
        if (row > column && last_seen_in[row] < known) {
          last_seen_in[row] = node + 1;
          found.push_back(row);
        }
      };
      for (const std::int32_t row : neighbors(graph, order[column])) {
        add(label[row]);
      }
      for (Index child = first_child[column]; child != none && child != column - 1;
           child = next_sibling[child]) {
        std::ranges::for_each(rows_of(of_column[child]), add);
      }
      if (!follows_child || !found.empty()) {
        for (const std::int32_t row : follows_child ? rows_of(node) : decltype(rows_of(0))()) {
          if (row > column) {
            last_seen_in[row] = node + 1;
            found.push_back(row);
          }
        }
        ++node;
        first.push_back(column);
        rows.insert(rows.end(), found.begin(), found.end());
        offsets.push_back(std::ssize(rows));
      }
      of_column[column] = node;
    }
    first.push_back(static_cast<std::int32_t>(graph.rows()));
  }

  [[nodiscard]] Index count() const { return std::ssize(offsets) - 1; }
  [[nodiscard]] Index pivots(Index node) const { return first[node + 1] - first[node]; }
  [[nodiscard]] Index border(Index node) const {
    return std::ssize(rows_of(node)) - pivots(node) + 1;
  }
  // Those below its first column, in any order.
  [[nodiscard]] std::span<const std::int32_t> rows_of(Index node) const {
    return {rows.data() + offsets[node], rows.data() + offsets[node + 1]};
  }

  Labels order, of_column, first, parent, rows;
  Buffer<Index> offsets = Buffer<Index>(1, 0);
};

// A front of its own costs as much as this many stored zeros.
Index zeros_worth_a_front(Index border) { return 16 + 3 * border + border * border / 128; }

// Whether each supernode joins the front of its parent.
std::vector<bool> amalgamate(const Supernodes &nodes) {
  Labels first_child, next_sibling, children;
  link_children(nodes.parent, first_child, next_sibling);
  std::vector<bool> joins(nodes.count());
  Buffer<Index> pivots(nodes.count()), zeros(nodes.count(), 0);
  for (Index node = 0; node < nodes.count(); ++node) {
    pivots[node] = nodes.pivots(node);
    children.clear();
    for (std::int32_t child = first_child[node]; child != none; child = next_sibling[child]) {
      children.push_back(child);
    }
    std::ranges::sort(children, std::greater(),
                      [&](std::int32_t child) { return std::pair(nodes.border(child), child); });
    for (const std::int32_t child : children) {
      const Index border = nodes.border(child);
      const Index added = pivots[child] * (pivots[node] + nodes.border(node) - border);
      // The child's own zeros count too, or a band would grow into one front a step at a time.
      if (added + std::min(zeros[child], added * pivots[child] / 2) <=
          zeros_worth_a_front(border)) {
        joins[child] = true;
        pivots[node] += pivots[child];
        zeros[node] += zeros[child] + added;
      }
    }
  }
  return joins;
}

} // namespace

AssemblyTree::AssemblyTree(const Pattern &graph, const Buffer<Index> &wanted_order) {
  const Supernodes nodes(graph, wanted_order);
  const std::vector<bool> joins = amalgamate(nodes);

  // The top supernodes of the fronts are in postorder already.
  Labels tops, front_of(nodes.count());
  for (std::int32_t node = 0; node < nodes.count(); ++node) {
    if (!joins[node]) {
      front_of[node] = static_cast<std::int32_t>(tops.size());
      tops.push_back(node);
    }
  }
  first.assign(tops.size() + 1, 0);
  for (Index node = nodes.count() - 1; node >= 0; --node) {
    front_of[node] = front_of[joins[node] ? nodes.parent[node] : node];
    first[front_of[node] + 1] += static_cast<std::int32_t>(nodes.pivots(node));
  }
  std::partial_sum(first.begin(), first.end(), first.begin());

  Labels next = first, new_label(graph.rows());
  order.resize(graph.rows());
  for (Index column = 0; column < graph.rows(); ++column) {
    new_label[column] = next[front_of[nodes.of_column[column]]]++;
    order[new_label[column]] = nodes.order[column];
  }
  label = inverse_of(order);

  border_offsets.push_back(0);
  for (const std::int32_t top : tops) {
    parent.push_back(nodes.parent[top] == none ? none : front_of[nodes.parent[top]]);
    for (const std::int32_t row : nodes.rows_of(top)) {
      if (row >= nodes.first[top + 1]) {
        borders.push_back(new_label[row]);
      }
    }
    std::sort(borders.begin() + border_offsets.back(), borders.end());
    border_offsets.push_back(std::ssize(borders));
  }
  link_children(parent, first_child, next_sibling);
}

AssemblyTree::AssemblyTree(Index rows)
    : order(rows), first{0, static_cast<std::int32_t>(rows)}, parent{none}, first_child{none},
      next_sibling{none}, border_offsets{0, 0} {
  std::iota(order.begin(), order.end(), 0);
  label = order;
}

Index AssemblyTree::bytes() const {
  return 2 * bytes_of(order) + 4 * bytes_of(parent) + bytes_of(border_offsets) + bytes_of(borders);
}

void Counts::add_front(double pivots, double border) {
  rows += pivots;
  fronts += 1;
  entries += pivots * ((pivots + 1) / 2 + border);
  multiply_adds += pivots * (pivots * pivots / 3 + border * (pivots + border + 1)) / 2;
  border_rows += border;
  border_entries += border * (border + 1) / 2;
  tallest = std::max(tallest, pivots + border);
}

Counts counts_of(const AssemblyTree &tree) {
  Counts counts;
  for (Index front = 0; front < tree.fronts(); ++front) {
    counts.add_front(tree.pivots(front), std::ssize(tree.border(front)));
  }
  return counts;
}

} // namespace infgmres::ldlt
