#include "inner/direct/supernodal_solve.hpp"

#include "linalg/simd.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <span>

namespace infgmres {
namespace {

constexpr int most_splits = 1000;
constexpr Index group = 4; // columns that pass over the local vector together

template <class T> struct Block {
  Block(const Supernodes &all, const std::uint32_t *all_places, const T *all_values, Index s)
      : width(all.width(s)), height(all.height(s)), places(all_places + all.first_row[s]),
        values(all_values + all.first_value[s]) {}

  Index width;
  Index height;
  const std::uint32_t *places;
  const T *values;
};

// The factor is read in short runs, and backwards, which the processor does not foresee. So each
// read requests the memory that lies one group of columns, or at least a page, further on.
Index lookahead(Index group_entries) { return std::max<Index>(group_entries, 512) * 8; }

// Eliminates Count columns, from column j on, from the local vector w.
template <Index Count, class T>
[[gnu::always_inline]] inline void eliminate(const Block<T> &block, Index j, T *__restrict w) {
  const T *l = block.values + j * block.height;
  std::array<T, Count> x;
  for (Index k = 0; k < Count; ++k) {
    x[k] = w[j + k];
    for (Index p = 0; p < k; ++p) {
      x[k] -= times(l[p * block.height + j + k], x[p]);
    }
    w[j + k] = x[k] *= 1 / std::real(l[k * block.height + j + k]);
  }
  Index i = j + Count;
  if constexpr (!is_complex<T>) {
    const Index ahead = lookahead(Count * block.height);
    for (; i + lane_count <= block.height; i += lane_count) {
      Lanes value = *reinterpret_cast<const Lanes *>(w + i);
      for (Index k = 0; k < Count; ++k) {
        prefetch(l + k * block.height + i, ahead);
        value -= x[k] * *reinterpret_cast<const Lanes *>(l + k * block.height + i);
      }
      *reinterpret_cast<Lanes *>(w + i) = value;
    }
  }
  for (; i < block.height; ++i) {
    T value = w[i];
    for (Index k = 0; k < Count; ++k) {
      value -= times(l[k * block.height + i], x[k]);
    }
    w[i] = value;
  }
}

// Solves for Count unknowns, from j on, given all below them in the local vector w.
template <Index Count, class T>
[[gnu::always_inline]] inline void substitute(const Block<T> &block, Index j, T *__restrict w) {
  const T *l = block.values + j * block.height;
  std::array<T, Count> x;
  std::copy_n(w + j, Count, x.begin());
  // From the bottom up, since the unknowns just below were stored last.
  Index end = block.height;
  if constexpr (!is_complex<T>) {
    const Index behind = -lookahead(Count * block.height);
    Lanes sums[Count]{};
    for (; end - lane_count >= j + Count; end -= lane_count) {
      const Index i = end - lane_count;
      for (Index k = 0; k < Count; ++k) {
        prefetch(l + k * block.height + i, behind);
        sums[k] += *reinterpret_cast<const Lanes *>(w + i) *
                   *reinterpret_cast<const Lanes *>(l + k * block.height + i);
      }
    }
    for (Index k = 0; k < Count; ++k) {
      x[k] -= (sums[k][0] + sums[k][2]) + (sums[k][1] + sums[k][3]);
    }
  }
  for (Index i = end - 1; i >= j + Count; --i) {
    for (Index k = 0; k < Count; ++k) {
      x[k] -= times(conjugate(l[k * block.height + i]), w[i]);
    }
  }
  for (Index k = Count - 1; k >= 0; --k) {
    const T *column = l + k * block.height + j;
    for (Index p = Count - 1; p > k; --p) {
      x[k] -= times(conjugate(column[p]), x[p]);
    }
    w[j + k] = x[k] *= 1 / std::real(column[k]);
  }
}

template <class T>
INFGMRES_VECTORIZED void forward(const Supernodes &all, const std::uint32_t *places,
                                 const T *values, std::span<const Index> some, T *work, T *local) {
  for (const Index s : some) {
    const Block<T> block(all, places, values, s);
    for (Index i = 0; i < block.height; ++i) {
      local[i] = work[block.places[i]];
    }
    Index j = 0;
    for (; j + group <= block.width; j += group) {
      eliminate<group>(block, j, local);
    }
    for (; j < block.width; ++j) {
      eliminate<1>(block, j, local);
    }
    for (Index i = 0; i < block.height; ++i) {
      work[block.places[i]] = local[i];
    }
  }
}

template <class T>
INFGMRES_VECTORIZED void backward(const Supernodes &all, const std::uint32_t *places,
                                  const T *values, std::span<const Index> some, T *work, T *local) {
  for (auto s = some.rbegin(); s != some.rend(); ++s) {
    const Block<T> block(all, places, values, *s);
    for (Index i = 0; i < block.height; ++i) {
      local[i] = work[block.places[i]];
    }
    Index j = block.width;
    for (; j >= group; j -= group) {
      substitute<group>(block, j - group, local);
    }
    for (; j > 0; --j) {
      substitute<1>(block, j - 1, local);
    }
    std::copy_n(local, block.width, work + block.places[0]);
  }
}

// The elimination tree of the supernodes, under one more node that joins its roots.
struct Tree {
  explicit Tree(const Supernodes &all)
      : parent(all.count, all.count), children(all.count + 1), weight(all.count + 1) {
    for (Index s = 0; s < all.count; ++s) {
      if (all.height(s) > all.width(s)) {
        const Index row = all.rows[all.first_row[s] + all.width(s)];
        parent[s] = std::upper_bound(all.first_column, all.first_column + all.count, row) -
                    all.first_column - 1;
      }
      // A supernode costs about as much as 100 entries more than it has.
      weight[s] += all.height(s) * (all.width(s) + 2) + 100;
      weight[parent[s]] += weight[s];
      children[parent[s]].push_back(s);
    }
  }

  std::vector<Index> parent;
  std::vector<std::vector<Index>> children;
  std::vector<Index> weight; // of the subtree
};

// Deals the subtrees, heaviest first, to whoever has least. Returns the time of a solve.
Index deal(const Tree &tree, std::vector<Index> &roots, int members, std::vector<int> &owners) {
  std::ranges::stable_sort(roots, std::greater(), [&](Index s) { return tree.weight[s]; });
  std::vector<Index> loads(members);
  owners.clear();
  for (const Index root : roots) {
    const auto least = std::ranges::min_element(loads);
    *least += tree.weight[root];
    owners.push_back(static_cast<int>(least - loads.begin()));
  }
  return tree.weight.back() - std::accumulate(loads.begin(), loads.end(), Index{0}) +
         std::ranges::max(loads);
}

} // namespace

SupernodalSolve::SupernodalSolve(const Supernodes &supernodes, int members)
    : supernodes_(supernodes), unknowns_(supernodes.first_column[supernodes.count]) {
  divide_tree(members);
  index_rows();
}

// Splits the heaviest subtree again and again, and keeps the division that was fastest.
void SupernodalSolve::divide_tree(int members) {
  const Tree tree(supernodes_);
  std::vector<Index> roots = tree.children.back();
  std::vector<int> owners;
  std::vector<Index> best_roots;
  std::vector<int> best_owners;
  Index best_time = std::numeric_limits<Index>::max();
  for (int split = 0; split < most_splits && !roots.empty(); ++split) {
    const Index time = deal(tree, roots, members, owners);
    if (time < best_time) {
      best_time = time;
      best_roots = roots;
      best_owners = owners;
    }
    const Index heaviest = roots.front();
    if (members == 1 || 8 * members * tree.weight[heaviest] < tree.weight.back()) {
      break;
    }
    roots.erase(roots.begin());
    roots.insert(roots.end(), tree.children[heaviest].begin(), tree.children[heaviest].end());
  }

  std::vector<int> owner(supernodes_.count + 1, -1);
  for (std::size_t i = 0; i < best_roots.size(); ++i) {
    owner[best_roots[i]] = best_owners[i];
  }
  for (Index s = supernodes_.count - 1; s >= 0; --s) {
    owner[s] = std::max(owner[s], owner[tree.parent[s]]);
  }
  shares_.resize(members);
  for (Index s = 0; s < supernodes_.count; ++s) {
    (owner[s] < 0 ? top_ : shares_[owner[s]]).push_back(s);
    most_height_ = std::max(most_height_, supernodes_.height(s));
  }
}

void SupernodalSolve::index_rows() {
  const Supernodes &all = supernodes_;
  Buffer<std::int32_t> top_position(unknowns_, -1);
  for (const Index s : top_) {
    for (Index column = all.first_column[s]; column < all.first_column[s + 1]; ++column) {
      top_position[column] = static_cast<std::int32_t>(top_columns_.size());
      top_columns_.push_back(column);
    }
  }
  places_.assign(all.rows, all.rows + all.first_row[all.count]);
  for (int member = 0; member < members(); ++member) {
    const Index copies = unknowns_ + member * std::ssize(top_columns_);
    for (const Index s : shares_[member]) {
      for (Index i = all.first_row[s] + all.width(s); i < all.first_row[s + 1]; ++i) {
        if (top_position[places_[i]] >= 0) {
          places_[i] = copies + top_position[places_[i]];
        }
      }
    }
  }
}

template <class T> void SupernodalSolve::solve(const T *values, T *work, Team &team) const {
  // Padded, so that two members do not share a cache line.
  const Index stride = most_height_ + 16;
  std::vector<T> local(members() * stride);
  const auto for_each_copy = [&](const auto &visit) {
    T *copy = work + unknowns_;
    for (int member = 0; member < members(); ++member) {
      for (const Index column : top_columns_) {
        visit(work[column], *copy++);
      }
    }
  };
  std::fill(work + unknowns_, work + work_size(), T{});
  team.run(members(), [&](int member) {
    forward<T>(supernodes_, places_.data(), values, shares_[member], work, &local[member * stride]);
  });
  for_each_copy([](T &unknown, T copy) { unknown += copy; });
  forward<T>(supernodes_, places_.data(), values, top_, work, local.data());
  backward<T>(supernodes_, places_.data(), values, top_, work, local.data());
  for_each_copy([](T unknown, T &copy) { copy = unknown; });
  team.run(members(), [&](int member) {
    backward<T>(supernodes_, places_.data(), values, shares_[member], work,
                &local[member * stride]);
  });
}

template void SupernodalSolve::solve(const double *, double *, Team &) const;
template void SupernodalSolve::solve(const Complex *, Complex *, Team &) const;

} // namespace infgmres
