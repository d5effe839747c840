#pragma once

#include "inner/iterative/amg/aggregation.hpp"

namespace infgmres::amg {

// The matrix of one level, split for Gauss-Seidel as A = L + D + U + E. L and U are the strict
// triangles within each thread's block. E is the rest: what couples the blocks, and what takes back
// an increase of D in rows where the sweeps could be unstable.
//
// Negligible entries are left out, and L and U are held in single precision. What this changes in
// a row is added to D, in double precision, so that A keeps its effect on smooth vectors.
template <class T> class Smoother {
public:
  Smoother(const SparseMatrix &matrix, RowBlocks blocks);

  RowBlocks &blocks() { return blocks_; }

  // x = (D + L)^-1 r
  void sweep_forward(const T *r, T *x) const;

  // coarse = P^T (r - A x) = -P^T (U + E) x, for the x of sweep_forward. `of` is as in Aggregates.
  void restrict_residual(const T *x, const std::int32_t *of, T *coarse);

  // After restrict_residual: x += P coarse, and then x += (D + U)^-1 (r - A x). coarse[none] is 0.
  void sweep_backward(const std::int32_t *of, const T *coarse, T *x) const;

  // Calls body(i, (A x)_i, sums) for each row, which adds to `count` sums.
  template <std::size_t count, class Body>
  std::array<T, count> multiply(const T *x, const Body &body) {
    return blocks_.sum_blocks([&](Index begin, Index end, int block) {
      return sum_rows<std::array<T, count>>(
          begin, end,
          [x, body, lower = lower_.view(), upper = upper_.view(), diagonal = diagonal_.data(),
           outside = outside_[block].data()](Index i, auto &sums) INFGMRES_INLINED mutable {
            T product = times(diagonal[i], x[i]);
            const auto add = [&](Index j, T value) { product += times(value, x[j]); };
            lower.each(i, add);
            upper.each(i, add);
            for (; outside->row == i; ++outside) {
              add(outside->column, outside->value);
            }
            body(i, product, sums);
          });
    });
  }

  [[nodiscard]] Index bytes() const;

private:
  struct Entry {
    std::int32_t column;
    std::array<float, width(is_complex<T>)> parts;

    [[nodiscard]] T value() const {
      if constexpr (is_complex<T>) {
        return {parts[0], parts[1]};
      } else {
        return parts[0];
      }
    }
  };

  struct TriangleView {
    const std::uint32_t *offsets;
    const Entry *entries;

    template <int direction = 1, class Visit>
    INFGMRES_INLINED void each(Index row, const Visit &visit) const {
      prefetch(entries + offsets[row], direction * sparse_lookahead);
      const Entry *entry = entries + offsets[row];
      const std::uint32_t count = offsets[row + 1] - offsets[row];
      const auto take = [&](std::uint32_t k) { visit(entry[k].column, entry[k].value()); };
      // The usual lengths in 2D and 3D, where a loop would cost as much as its body.
      if (count == 2) {
        take(0);
        take(1);
      } else if (count == 3) {
        take(0);
        take(1);
        take(2);
      } else {
        for (std::uint32_t k = 0; k < count; ++k) {
          take(k);
        }
      }
    }
  };

  // Each row ends with the entry nearest to the diagonal, whose x a sweep has only just computed.
  struct Triangle {
    Buffer<std::uint32_t> offsets;
    Buffer<Entry> entries;

    [[nodiscard]] TriangleView view() const { return {offsets.data(), entries.data()}; }
  };

  struct OutsideEntry {
    std::int32_t row, column;
    T value;
    T x; // x[column] after the forward sweep
  };

  template <class Keep>
  void fill_block(const SparseMatrix &matrix, const Keep &keep, Index begin, Index end, int block);

  RowBlocks blocks_;
  Triangle lower_, upper_;
  Buffer<T> diagonal_, inverse_diagonal_;
  std::vector<std::vector<OutsideEntry>> outside_; // E by block and row; row = none ends each list
};

// As many blocks as the team has use for, but so few that most entries lie within them.
RowBlocks blocks_for(const Pattern &pattern, Team &team);

} // namespace infgmres::amg
