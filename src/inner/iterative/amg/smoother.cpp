#include "inner/iterative/amg/smoother.hpp"

#include "base/error.hpp"
#include "linalg/sparse_rows.hpp"

namespace infgmres::amg {
namespace {

// An entry is negligible if it is small beside the diagonal and beside the sum of its row, and the
// same holds in the row of its column. The mass term of a Helmholtz operator is. The weak direction
// of an anisotropic one, whose rows sum to zero, is not.
constexpr double negligible_beside_diagonal = 0.01;
constexpr double negligible_beside_row_sum = 0.25;

// Turns row lengths into offsets.
void accumulate(Buffer<std::uint32_t> &offsets) {
  Index total = offsets[0] = 0;
  for (std::uint32_t &offset : offsets) {
    total += offset;
    offset = static_cast<std::uint32_t>(total);
  }
  if (total != offsets.back()) {
    fail(INFGMRES_ERROR_INNER_SOLVER, "multigrid takes at most 2^32 entries in a triangle of A");
  }
}

} // namespace

RowBlocks blocks_for(const Pattern &pattern, Team &team) {
  constexpr Index sample_spacing = 17;
  for (int count = team.members_for(pattern.entries());; count /= 2) {
    RowBlocks blocks(team, pattern.rows(), count);
    Index sampled = 0, crossing = 0;
    for (int block = 0; block < count && count > 1; ++block) {
      const Index begin = blocks.start(block), end = blocks.start(block + 1);
      for (Index i = begin; i < end; i += sample_spacing) {
        for (Index entry = pattern.offsets[i]; entry < pattern.offsets[i + 1]; ++entry, ++sampled) {
          crossing += pattern.columns[entry] < begin || pattern.columns[entry] >= end ? 1 : 0;
        }
      }
    }
    if (8 * crossing <= sampled) {
      return blocks;
    }
  }
}

template <class T>
Smoother<T>::Smoother(const SparseMatrix &matrix, RowBlocks blocks)
    : blocks_(std::move(blocks)), diagonal_(matrix.rows()), inverse_diagonal_(matrix.rows()),
      outside_(blocks_.count()) {
  const SparseRows<T> rows(matrix);
  Buffer<double> negligible(matrix.rows());
  blocks_.each([&](Index i) {
    T sum{}, diagonal{};
    rows.each(i, [&](Index j, T value) {
      sum += value;
      diagonal = j == i ? value : diagonal;
    });
    negligible[i] = std::min(negligible_beside_diagonal * magnitude(diagonal),
                             negligible_beside_row_sum * magnitude(sum));
  });
  const auto keep = [bound = negligible.data()](Index i, Index j, T value) {
    return j != i && magnitude(value) > std::min(bound[i], bound[j]);
  };

  lower_.offsets.resize(matrix.rows() + 1);
  upper_.offsets.resize(matrix.rows() + 1);
  blocks_.run([&](Index begin, Index end, int) {
    for (Index i = begin; i < end; ++i) {
      std::uint32_t below = 0, above = 0;
      rows.each(i, [&](Index j, T value) {
        if (keep(i, j, value) && j >= begin && j < end) {
          ++(j < i ? below : above);
        }
      });
      lower_.offsets[i + 1] = below;
      upper_.offsets[i + 1] = above;
    }
  });
  for (Triangle *triangle : {&lower_, &upper_}) {
    accumulate(triangle->offsets);
    triangle->entries.resize(triangle->offsets.back());
  }
  blocks_.run(
      [&](Index begin, Index end, int block) { fill_block(matrix, keep, begin, end, block); });
}

template <class T>
template <class Keep>
void Smoother<T>::fill_block(const SparseMatrix &matrix, const Keep &keep, Index begin, Index end,
                             int block) {
  const SparseRows<T> rows(matrix);
  std::vector<OutsideEntry> &outside = outside_[block];
  for (auto i = static_cast<std::int32_t>(begin); i < end; ++i) {
    Index below = lower_.offsets[i], above = upper_.offsets[i + 1];
    double lower_size = 0, upper_size = 0, outside_size = 0;
    T diagonal{};
    rows.each(i, [&](std::int32_t j, T value) {
      if (!keep(i, j, value)) {
        diagonal += value;
      } else if (j < begin || j >= end) {
        outside.push_back({i, j, value, {}});
        outside_size += magnitude(value);
      } else {
        Entry &entry = j < i ? lower_.entries[below++] : upper_.entries[--above];
        entry = {j, {static_cast<float>(std::real(value))}};
        if constexpr (is_complex<T>) {
          entry.parts[1] = static_cast<float>(value.imag());
        }
        diagonal += value - entry.value();
        (j < i ? lower_size : upper_size) += magnitude(value);
      }
    });
    // A sweep cannot grow along the rows if the diagonal outweighs each triangle, nor from block to
    // block if it outweighs E.
    const double needed = std::max({lower_size, upper_size, outside_size});
    const double size = magnitude(diagonal);
    diagonal_[i] = diagonal;
    if (size < 0.999 * needed || size == 0) {
      diagonal_[i] = size > 0 ? diagonal / size * needed : T{needed > 0 ? needed : 1};
      outside.push_back({i, i, diagonal - diagonal_[i], {}});
    }
    inverse_diagonal_[i] = 1.0 / diagonal_[i];
  }
  outside.push_back({none, none, {}, {}});
}

template <class T> void Smoother<T>::sweep_forward(const T *r, T *x) const {
  blocks_.each(
      [=, lower = lower_.view(), inverse = inverse_diagonal_.data()](Index i) INFGMRES_INLINED {
        // Dividing each entry, rather than the sum, shortens the wait for x[i - 1].
        T sum = times(inverse[i], r[i]);
        lower.each(i, [&](Index j, T value) { sum -= times(times(inverse[i], value), x[j]); });
        x[i] = sum;
      });
}

template <class T>
void Smoother<T>::restrict_residual(const T *x, const std::int32_t *of, T *coarse) {
  blocks_.run([&](Index begin, Index end, int block) {
    // Aggregates appear in ascending order, so a new highest number is a first row.
    for_rows(begin, end,
             [=, upper = upper_.view(), highest = none](Index i) INFGMRES_INLINED mutable {
               if (of[i] == none) {
                 return;
               }
               T sum = of[i] > highest ? T{} : coarse[of[i]];
               highest = std::max(highest, of[i]);
               upper.each(i, [&](Index j, T value) { sum -= times(value, x[j]); });
               coarse[of[i]] = sum;
             });
    for (OutsideEntry *entry = outside_[block].data(); entry->row != none; ++entry) {
      entry->x = x[entry->column];
      if (of[entry->row] != none) {
        coarse[of[entry->row]] -= times(entry->value, entry->x);
      }
    }
  });
}

// As (D + L) x = r, the result z solves (D + U) z = D x - L P coarse - E (x + P coarse).
template <class T>
void Smoother<T>::sweep_backward(const std::int32_t *of, const T *coarse, T *x) const {
  const T *inverse = inverse_diagonal_.data();
  blocks_.run([&](Index begin, Index end, int block) {
    for (const OutsideEntry *entry = outside_[block].data(); entry->row != none; ++entry) {
      const T corrected = entry->x + coarse[of[entry->column]];
      x[entry->row] -= times(inverse[entry->row], times(entry->value, corrected));
    }
    for_rows_backward(begin, end,
                      [=, lower = lower_.view(), upper = upper_.view()](Index i) INFGMRES_INLINED {
                        T from_coarse{};
                        lower.template each<-1>(i, [&](Index j, T value) {
                          from_coarse += times(value, coarse[of[j]]);
                        });
                        T sum = x[i] - times(inverse[i], from_coarse);
                        upper.template each<-1>(i, [&](Index j, T value) {
                          sum -= times(times(inverse[i], value), x[j]);
                        });
                        x[i] = sum;
                      });
  });
}

template <class T> Index Smoother<T>::bytes() const {
  Index total = 2 * bytes_of(diagonal_) + 2 * bytes_of(lower_.offsets) + bytes_of(lower_.entries) +
                bytes_of(upper_.entries);
  for (const auto &entries : outside_) {
    total += bytes_of(entries);
  }
  return total;
}

template class Smoother<double>;
template class Smoother<Complex>;

} // namespace infgmres::amg
