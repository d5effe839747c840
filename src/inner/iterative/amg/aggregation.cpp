// Pairwise aggregation after Notay. Two groups with summed diagonals d_i and d_j, which the real
// symmetric part of A couples by a_ij, have the strength -a_ij (1 / d_i + 1 / d_j). Its inverse
// bounds what the pair adds to the two-grid condition number, so each group takes its strongest
// neighbor that is still single.
#include "inner/iterative/amg/aggregation.hpp"

#include "inner/iterative/amg/row_accumulator.hpp"
#include "linalg/sparse_rows.hpp"

#include <numeric>
#include <utility>

namespace infgmres::amg {
namespace {

constexpr double dominance = 2;    // of the diagonal over the rest of a row that stays out
constexpr double weakest = 0.25;   // partner, relative to the strongest neighbor
constexpr double preference = 1.1; // for the earlier neighbor, which keeps aggregates aligned
// A third pass must be about as strong as the second. Squares then become cubes in 3D, at no loss,
// and stay squares in 2D.
constexpr double third_pass_strength = 0.8;

template <class T> SparseMatrix transpose(const SparseMatrix &matrix) {
  const Pattern &from = *matrix.pattern;
  auto pattern = std::make_shared<Pattern>(
      Pattern{Buffer<Index>(from.rows() + 2, 0), Buffer<std::int32_t>(from.entries())});
  for (const std::int32_t column : from.columns) {
    ++pattern->offsets[Index{column} + 2];
  }
  std::partial_sum(pattern->offsets.begin(), pattern->offsets.end(), pattern->offsets.begin());
  Buffer<double> values(matrix.values.size());
  const SparseRows<T> rows(matrix);
  for (Index row = 0; row < from.rows(); ++row) {
    rows.each(row, [&](Index column, T value) {
      const Index entry = pattern->offsets[column + 1]++;
      pattern->columns[entry] = static_cast<std::int32_t>(row);
      as<T>(values.data())[entry] = value;
    });
  }
  pattern->offsets.pop_back();
  return {std::move(pattern), std::move(values), matrix.complex};
}

// Forms the groups of one block. Until they are numbered, a group goes by its first row.
template <class T> class Matcher {
public:
  // The couplings are the sum of the `parts`: the matrix, and its transpose if that differs.
  Matcher(std::span<const SparseRows<T>> parts, Index begin, Index end, Aggregates &aggregates)
      : parts_(parts), begin_(begin), end_(end), leader_(aggregates.of.data()),
        next_(aggregates.next.data()), inverse_weight_(end - begin), paired_in_(end - begin, 0) {
    for (Index i = begin; i < end; ++i) {
      double diagonal = 0, total = 0;
      parts_[0].each(i, [&](Index j, T value) { (j == i ? diagonal : total) += magnitude(value); });
      leader_[i] = diagonal >= dominance * total ? none : static_cast<std::int32_t>(i);
      next_[i] = none;
      inverse_weight_[i - begin] = 1 / std::max(diagonal, total / 4);
    }
  }

  void match() {
    pair_up(1);
    const double second = pair_up(2);
    if (sampled_strength(3) >= third_pass_strength * second) {
      pair_up(3);
    }
  }

private:
  // Returns the mean strength of the new pairs.
  double pair_up(std::int8_t pass) {
    double total = 0, pairs = 0;
    for (Index i = begin_; i < end_; ++i) {
      if (leader_[i] != i || paired_in_[i - begin_] == pass) {
        continue;
      }
      if (const auto [partner, strength] = best_partner(i, pass); partner != none) {
        merge(std::min(i, partner), std::max(i, partner), pass);
        total += strength;
        ++pairs;
      }
    }
    return total / std::max(pairs, 1.0);
  }

  // The mean strength that a pass can hope for.
  double sampled_strength(std::int8_t pass) {
    constexpr Index spacing = 17;
    double total = 0, groups = 0;
    for (Index i = begin_; i < end_; i += spacing) {
      if (leader_[i] != none) {
        total += best_partner(leader_[i], pass).second;
        ++groups;
      }
    }
    return total / std::max(groups, 1.0);
  }

  void gather_couplings(Index group) {
    Index most = 0;
    for (Index i = group; i != none; i = next_[i]) {
      for (const SparseRows<T> &part : parts_) {
        most += part.offsets[i + 1] - part.offsets[i];
      }
    }
    couplings_.start(most);
    for (Index i = group; i != none; i = next_[i]) {
      for (const SparseRows<T> &part : parts_) {
        part.each(i, [&](Index j, T value) {
          if (j >= begin_ && j < end_ && leader_[j] != none && leader_[j] != group) {
            couplings_.add(leader_[j], -std::real(value));
          }
        });
      }
    }
  }

  std::pair<Index, double> best_partner(Index group, std::int8_t pass) {
    gather_couplings(group);
    Index partner = none;
    double strongest = 0, chosen = 0;
    for (const auto &neighbor : couplings_.items()) {
      const Index other = neighbor.column - begin_;
      const double strength =
          neighbor.value * (inverse_weight_[group - begin_] + inverse_weight_[other]);
      strongest = std::max(strongest, strength);
      if (paired_in_[other] != pass && strength > preference * chosen) {
        partner = neighbor.column;
        chosen = strength;
      }
    }
    return {chosen >= weakest * strongest ? partner : none, chosen};
  }

  void merge(Index group, Index other, std::int8_t pass) {
    Index last = group;
    while (next_[last] != none) {
      last = next_[last];
    }
    next_[last] = static_cast<std::int32_t>(other);
    for (Index i = other; i != none; i = next_[i]) {
      leader_[i] = static_cast<std::int32_t>(group);
    }
    double &inverse_weight = inverse_weight_[group - begin_];
    inverse_weight = 1 / (1 / inverse_weight + 1 / inverse_weight_[other - begin_]);
    paired_in_[group - begin_] = pass;
  }

  std::span<const SparseRows<T>> parts_;
  Index begin_, end_;
  std::int32_t *leader_, *next_;
  Buffer<double> inverse_weight_;
  Buffer<std::int8_t> paired_in_;
  RowAccumulator<double> couplings_;
};

} // namespace

template <class T>
Aggregates aggregate(const SparseMatrix &matrix, bool hermitian, const RowBlocks &blocks) {
  const SparseMatrix transposed = hermitian ? SparseMatrix{} : transpose<T>(matrix);
  const std::array parts{SparseRows<T>(matrix), SparseRows<T>(hermitian ? matrix : transposed)};
  const Index n = matrix.rows();
  Aggregates aggregates{Buffer<std::int32_t>(n), {}, Buffer<std::int32_t>(n)};
  blocks.run([&](Index begin, Index end, int) {
    Matcher<T> matcher({parts.data(), hermitian ? 1U : 2U}, begin, end, aggregates);
    matcher.match();
  });
  aggregates.first.reserve(n / 3);
  for (Index i = 0; i < n; ++i) {
    std::int32_t &of = aggregates.of[i];
    if (of == i) {
      aggregates.first.push_back(of);
      of = static_cast<std::int32_t>(aggregates.count() - 1);
    } else if (of != none) {
      of = aggregates.of[of];
    }
  }
  return aggregates;
}

template Aggregates aggregate<double>(const SparseMatrix &, bool, const RowBlocks &);
template Aggregates aggregate<Complex>(const SparseMatrix &, bool, const RowBlocks &);

} // namespace infgmres::amg
