#include "inner/iterative/amg/aggregation.hpp"
#include "inner/iterative/amg/row_accumulator.hpp"
#include "linalg/sparse_rows.hpp"

#include <numeric>

namespace infgmres::amg {
namespace {

template <class T> struct Piece {
  Buffer<std::int32_t> columns;
  Buffer<T> values;
};

// Rows begin..end of the product, with the length of each row at its place in `lengths`.
template <class T>
Piece<T> sum_rows_of(const SparseRows<T> &fine, const Aggregates &aggregates, Index begin,
                     Index end, Index expected_entries, Index *lengths) {
  Piece<T> piece;
  piece.columns.reserve(expected_entries);
  piece.values.reserve(expected_entries);
  RowAccumulator<T> sums;
  for (Index row = begin; row < end; ++row) {
    Index most = 0;
    for (Index i = aggregates.first[row]; i != none; i = aggregates.next[i]) {
      most += fine.offsets[i + 1] - fine.offsets[i];
    }
    sums.start(most + 1);
    sums.add(static_cast<std::int32_t>(row), T{});
    for (Index i = aggregates.first[row]; i != none; i = aggregates.next[i]) {
      fine.each(i, [&](Index j, T value) {
        if (value != T{} && aggregates.of[j] != none) {
          sums.add(aggregates.of[j], value);
        }
      });
    }
    std::ranges::sort(sums.items(), {}, &RowAccumulator<T>::Item::column);
    for (const auto &item : sums.items()) {
      piece.columns.push_back(item.column);
      piece.values.push_back(item.value);
    }
    lengths[row] = std::ssize(sums.items());
  }
  return piece;
}

} // namespace

template <class T>
SparseMatrix galerkin_product(const SparseMatrix &matrix, const Aggregates &aggregates,
                              Team &team) {
  const Index n = aggregates.count(), fine_entries = matrix.pattern->entries();
  const RowBlocks blocks(team, n, team.members_for(fine_entries));
  auto pattern = std::make_shared<Pattern>(Pattern{Buffer<Index>(n + 1, 0), {}});
  Buffer<Index> &offsets = pattern->offsets;
  std::vector<Piece<T>> pieces(blocks.count());
  blocks.run([&](Index begin, Index end, int block) {
    const Index expected = (end - begin) * (fine_entries / matrix.rows() + 2);
    pieces[block] =
        sum_rows_of(SparseRows<T>(matrix), aggregates, begin, end, expected, offsets.data() + 1);
  });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  pattern->columns.resize(pattern->entries());
  Buffer<double> values(pattern->entries() * width(matrix.complex));
  blocks.run([&](Index begin, Index, int block) {
    std::ranges::copy(pieces[block].columns, pattern->columns.data() + offsets[begin]);
    std::ranges::copy(pieces[block].values, as<T>(values.data()) + offsets[begin]);
  });
  return {std::move(pattern), std::move(values), matrix.complex};
}

template SparseMatrix galerkin_product<double>(const SparseMatrix &, const Aggregates &, Team &);
template SparseMatrix galerkin_product<Complex>(const SparseMatrix &, const Aggregates &, Team &);

} // namespace infgmres::amg
