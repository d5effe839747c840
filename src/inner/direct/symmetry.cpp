#include "inner/direct/symmetry.hpp"

#include "linalg/sparse_rows.hpp"

#include <numeric>

namespace infgmres {
namespace {

// Passes sums in another order, and files with 15 digits.
constexpr double tolerance = 2e-14;

bool is_symmetric(const Pattern &pattern) {
  // The rows above a row meet its entries left of the diagonal in order.
  Buffer<Index> next(pattern.offsets.begin(), pattern.offsets.end() - 1);
  for (Index i = 0; i < pattern.rows(); ++i) {
    for (Index entry = next[i]; entry < pattern.offsets[i + 1]; ++entry) {
      const Index j = pattern.columns[entry];
      if (j < i ||
          (j > i && (next[j] == pattern.offsets[j + 1] || pattern.columns[next[j]++] != i))) {
        return false;
      }
    }
  }
  return true;
}

// Whether a few entries show that no signs or couplings can help. It spares most unsymmetric
// matrices the search, and its copy of the matrix.
template <class T> bool is_plainly_unsymmetric(const SparseMatrix &matrix) {
  const SparseRows<T> a(matrix);
  const Index n = matrix.rows(), entries = a.offsets[n];
  for (Index entry = 1; entry < entries; entry += 31 + entries / 1024) {
    const Index i = std::upper_bound(a.offsets, a.offsets + n, entry) - a.offsets - 1;
    const Index j = a.columns[entry];
    if (const T *mirror = a.find(j, i); mirror != nullptr) {
      const double here = magnitude(a.values[entry]), there = magnitude(*mirror);
      const double size = std::sqrt(magnitude(a.diagonal(i))) * std::sqrt(magnitude(a.diagonal(j)));
      if (std::min({here, there, size}) > 0 &&
          std::abs(here - there) > 2 * tolerance * std::max({here, there, size})) {
        return true;
      }
    }
  }
  return false;
}

template <class T> void uncouple(const SparseMatrix &matrix, Symmetry &symmetry) {
  const SparseRows<T> a(matrix);
  std::vector<bool> fixed;
  for (Index i = 0; i < matrix.rows(); ++i) {
    Index entry = a.offsets[i];
    while (entry < a.offsets[i + 1] && (a.columns[entry] == i || a.values[entry] == T{})) {
      ++entry;
    }
    if (entry == a.offsets[i + 1] && a.diagonal(i) != T{}) {
      fixed.resize(matrix.rows());
      fixed[i] = true;
    }
  }
  for (std::int32_t i = 0; i < std::ssize(fixed); ++i) {
    for (Index entry = a.offsets[i]; entry < a.offsets[i + 1]; ++entry) {
      const std::int32_t j = a.columns[entry];
      if (fixed[j] && j != i && a.values[entry] != T{}) {
        if (symmetry.couplings.empty()) {
          symmetry.uncoupled = matrix;
        }
        symmetry.couplings.push_back({i, j, a.values[entry] / a.diagonal(j)});
        as<T>(symmetry.uncoupled.values.data())[entry] = T{};
      }
    }
  }
}

template <class T> class Search {
public:
  Search(const SparseMatrix &matrix, bool symmetric_pattern, Team &team)
      : a_(matrix), n_(matrix.rows()), symmetric_pattern_(symmetric_pattern), team_(team),
        diagonal_(n_), sizes_(n_) {
    team.split(n_, 8 * n_, [&](Index begin, Index end, int) {
      for (Index i = begin; i < end; ++i) {
        diagonal_[i] = a_.diagonal(i);
        sizes_[i] = std::sqrt(magnitude(diagonal_[i]));
      }
    });
    for (Index i = 0; i < n_; ++i) {
      if (diagonal_[i] == T{}) {
        a_.each(i, [&](Index j, T value) {
          sizes_[i] = std::max(sizes_[i], diagonal_[j] != T{} ? magnitude(value) / sizes_[j] : 0);
        });
      }
    }
  }

  // The signs that make the diagonal positive, if there are such.
  bool take_diagonal_signs(Buffer<std::int8_t> &signs) const {
    for (Index i = 0; i < n_; ++i) {
      const double real = std::real(diagonal_[i]);
      if (!(std::abs(std::imag(diagonal_[i])) < tolerance * std::abs(real))) {
        return false;
      }
      signs[i] = real < 0 ? -1 : 1;
    }
    return true;
  }

  // The signs that the entries along a spanning forest ask for.
  void spread_signs(Buffer<std::int8_t> &signs) const {
    std::ranges::fill(signs, 0);
    Buffer<std::int32_t> queue(n_);
    for (Index root = 0, head = 0, tail = 0; root < n_; ++root) {
      if (signs[root] == 0) {
        signs[root] = 1;
        queue[tail++] = static_cast<std::int32_t>(root);
      }
      for (; head < tail; ++head) {
        const Index i = queue[head];
        a_.each(i, [&](std::int32_t j, T value) {
          if (signs[j] == 0 && magnitude(value) > tolerance * sizes_[i] * sizes_[j]) {
            const T other = entry(j, i);
            const bool same = magnitude(value - other) <= magnitude(value + other);
            signs[j] = static_cast<std::int8_t>(same ? signs[i] : -signs[i]);
            queue[tail++] = j;
          }
        });
      }
    }
  }

  [[nodiscard]] bool fits(const Buffer<std::int8_t> &signs, bool hermitian) const {
    // Rows of opposite sign get no allowance: beside a penalty it would hide a wrong sign.
    const auto agree = [&](Index i, Index j, T here, T there) {
      there = hermitian ? conjugate(there) : there;
      return signs[i] == signs[j] ? magnitude(here - there) <=
                                        tolerance * std::max(magnitude(here), sizes_[i] * sizes_[j])
                                  : magnitude(here + there) <= tolerance * magnitude(here);
    };
    std::atomic<bool> possible = true;
    team_.split(n_, a_.offsets[n_], [&](Index begin, Index end, int) {
      Buffer<std::int32_t> next(symmetric_pattern_ ? n_ - begin : 0, -1); // place in a later row
      for (Index i = begin; i < end && possible.load(std::memory_order_relaxed); ++i) {
        bool all = true;
        if (symmetric_pattern_) {
          for (Index e = a_.offsets[i + 1] - 1; e >= a_.offsets[i] && a_.columns[e] > i; --e) {
            const Index j = a_.columns[e];
            std::int32_t &place = next[j - begin];
            place =
                place >= 0 ? place + 1 : static_cast<std::int32_t>(a_.seek(j, i) - a_.offsets[j]);
            const T *mirror = a_.values + a_.offsets[j] + place;
            prefetch(mirror, 128); // the processor cannot follow so many rows at once
            all = agree(i, j, a_.values[e], *mirror) && all;
          }
        } else {
          a_.each(i, [&](Index j, T value) {
            all = all && (i == j || agree(i, j, value, entry(j, i)));
          });
        }
        if (!all) {
          possible = false;
        }
      }
    });
    return possible;
  }

private:
  [[nodiscard]] T entry(Index row, Index column) const {
    const T *found = a_.find(row, column);
    return found != nullptr ? *found : T{};
  }

  SparseRows<T> a_;
  Index n_;
  bool symmetric_pattern_;
  Team &team_;
  Buffer<T> diagonal_;
  Buffer<double> sizes_; // an entry is measured against the product of two, whatever the units
};

} // namespace

std::shared_ptr<const Pattern> symmetric_pattern(const std::shared_ptr<const Pattern> &pattern) {
  if (pattern->entries() == pattern->rows() * pattern->rows() || is_symmetric(*pattern)) {
    return pattern;
  }
  const auto &[offsets, columns] = *pattern;
  Buffer<Index> ends(offsets.size(), 0);
  for (const Index j : columns) {
    ++ends[j + 1];
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  Buffer<std::int32_t> transposed(columns.size());
  for (std::int32_t i = 0; i < pattern->rows(); ++i) {
    for (Index entry = offsets[i]; entry < offsets[i + 1]; ++entry) {
      transposed[ends[columns[entry]]++] = i;
    }
  }
  const auto sum = std::make_shared<Pattern>();
  sum->offsets.push_back(0);
  for (Index i = 0; i < pattern->rows(); ++i) {
    std::set_union(columns.begin() + offsets[i], columns.begin() + offsets[i + 1],
                   transposed.begin() + (i > 0 ? ends[i - 1] : 0), transposed.begin() + ends[i],
                   std::back_inserter(sum->columns));
    sum->offsets.push_back(std::ssize(sum->columns));
  }
  return sum;
}

std::optional<Symmetry> find_symmetry(const SparseMatrix &matrix, const Pattern &graph,
                                      bool may_be_hermitian, Buffer<std::int8_t> &likely,
                                      Team &team) {
  return with_scalar(matrix.complex, [&]<class T>() -> std::optional<Symmetry> {
    if (is_plainly_unsymmetric<T>(matrix)) {
      return std::nullopt;
    }
    Symmetry found;
    uncouple<T>(matrix, found);
    const Search<T> search(found.of(matrix), graph.entries() == matrix.pattern->entries(), team);
    found.signs.resize(matrix.rows());
    if ((!matrix.complex || may_be_hermitian) && search.take_diagonal_signs(found.signs) &&
        search.fits(found.signs, true)) {
      found.positive_diagonal = true;
      found.hermitian = matrix.complex;
      return found;
    }
    likely.resize(matrix.rows(), 1);
    if (search.fits(likely, false)) {
      found.signs = likely;
      return found;
    }
    search.spread_signs(found.signs);
    if (search.fits(found.signs, false)) {
      likely = found.signs;
      return found;
    }
    return std::nullopt;
  });
}

} // namespace infgmres
