#include "inner/iterative/amg/standard_form.hpp"

#include "base/error.hpp"
#include "inner/iterative/amg/aggregation.hpp"
#include "linalg/sparse_rows.hpp"

#include <numeric>

namespace infgmres::amg {
namespace {

// Whether the average entry lies far from the diagonal, as after a mesh generator's numbering.
bool is_scattered(const Pattern &pattern) {
  constexpr Index fewest_rows = 5000, sample_spacing = 17;
  double distance = 0, sampled = 0;
  for (Index i = 0; i < pattern.rows(); i += sample_spacing) {
    for (Index entry = pattern.offsets[i]; entry < pattern.offsets[i + 1]; ++entry) {
      distance += std::abs(pattern.columns[entry] - i);
      ++sampled;
    }
  }
  return pattern.rows() >= fewest_rows && distance > sampled * pattern.rows() / 20;
}

// All rows in breadth-first order. Each component starts at the last of its rows in `seeds`.
Buffer<std::int32_t> breadth_first(const Pattern &pattern, const Buffer<std::int32_t> &seeds) {
  Buffer<std::int32_t> order;
  order.reserve(seeds.size());
  std::vector<bool> seen(seeds.size());
  const auto reach = [&](std::int32_t row) {
    if (!seen[row]) {
      seen[row] = true;
      order.push_back(row);
    }
  };
  std::size_t done = 0;
  for (auto seed = seeds.rbegin(); seed != seeds.rend(); ++seed) {
    for (reach(*seed); done < order.size(); ++done) {
      const Index row = order[done];
      std::for_each(pattern.columns.data() + pattern.offsets[row],
                    pattern.columns.data() + pattern.offsets[row + 1], reach);
    }
  }
  return order;
}

// Renumbers the matrix from one end of its graph to the other, and returns the old numbers.
template <class T> Buffer<std::int32_t> renumber(SparseMatrix &matrix, Team &team) {
  const Index n = matrix.rows();
  Aggregates single_rows{Buffer<std::int32_t>(n), {}, Buffer<std::int32_t>(n, none)};
  std::iota(single_rows.of.begin(), single_rows.of.end(), 0);
  single_rows.first =
      breadth_first(*matrix.pattern, breadth_first(*matrix.pattern, single_rows.of));
  for (std::int32_t i = 0; i < n; ++i) {
    single_rows.of[single_rows.first[i]] = i;
  }
  matrix = galerkin_product<T>(matrix, single_rows, team);
  return std::move(single_rows.first);
}

// Turns the axis along which the diagonal entries lie into the real one.
template <class T> T common_phase(const Buffer<T> &diagonal, RowBlocks &blocks) {
  if constexpr (is_complex<T>) {
    // Squaring makes opposite directions agree.
    const Complex sum = blocks.sum<T, 1>([&](Index i, auto &sums) {
      const T direction = diagonal[i] / magnitude(diagonal[i]);
      sums[0] += times(direction, direction);
    })[0];
    return sum.imag() == 0 && sum.real() >= 0 ? T{1} : std::polar(1.0, -std::arg(sum) / 2);
  } else {
    return 1;
  }
}

// `root` holds sqrt |a_ii|, or infinity for a row that is to be ignored along with its column. The
// tolerance passes a penalty row whose sign was changed, but no convection that matters.
template <class T>
bool is_hermitian(const SparseRows<T> &rows, const Buffer<double> &root, RowBlocks &blocks) {
  constexpr double tolerance = 1e-7;
  const auto [defects, unpaired] = blocks.sum<double, 2>([&](Index i, auto &sums) {
    rows.each(i, [&](Index j, T value) {
      const double allowed = tolerance * root[i] * root[j];
      if (allowed == infinity) {
        return;
      }
      if (j < i) {
        sums[1] += 1;
        return;
      }
      const T *mirror = j == i ? &value : rows.find(j, i);
      sums[0] += magnitude(value - (mirror ? conjugate(*mirror) : T{})) > allowed ? 1 : 0;
      sums[1] -= j > i && mirror ? 1 : 0;
    });
  });
  return defects == 0 && unpaired == 0;
}

} // namespace

template <class T>
StandardForm<T>::StandardForm(SparseMatrix original, Team &team)
    : matrix(std::move(original)), signs(matrix.rows()) {
  if (is_scattered(*matrix.pattern)) {
    order = renumber<T>(matrix, team);
  }
  const Index n = matrix.rows();
  const SparseRows<T> rows(matrix);
  RowBlocks blocks(team, n, team.members_for(matrix.pattern->entries()));

  Buffer<T> diagonal(n);
  Buffer<double> largest(n); // off the diagonal
  blocks.each([&](Index i) {
    T own{};
    double other = 0;
    rows.each(i, [&](Index j, T value) {
      own = j == i ? value : own;
      other = std::max(other, j == i ? 0 : magnitude(value));
    });
    diagonal[i] = own;
    largest[i] = other;
  });
  double size = 0;
  for (std::int32_t i = 0; i < n; ++i) {
    if (diagonal[i] == T{}) {
      fail(INFGMRES_ERROR_INNER_SOLVER, "multigrid needs a diagonal without zeros, but row ",
           original_row(i), " (counted from 0) of A has one; use inner=lu");
    }
    if (largest[i] == 0) {
      fixed_rows.push_back(i);
    }
    size = std::max(size, largest[i]);
  }
  scale = std::ldexp(
      1.0, std::clamp(-std::ilogb(size > 0 ? size : magnitude(diagonal[0])), -1000, 1000));
  phase = common_phase(diagonal, blocks);

  Buffer<double> root = std::move(largest);
  blocks.each([&, values = as<T>(matrix.values.data())](Index i) {
    signs[i] = std::real(times(phase, diagonal[i])) < 0 ? -1 : 1;
    const T factor = phase * (scale * signs[i]);
    for (Index entry = rows.offsets[i]; entry < rows.offsets[i + 1]; ++entry) {
      values[entry] = times(factor, values[entry]);
    }
    root[i] = root[i] == 0 ? infinity : std::sqrt(scale * magnitude(diagonal[i]));
  });
  hermitian = is_hermitian(rows, root, blocks);
}

template <class T> Index StandardForm<T>::bytes() const {
  const Index own_pattern =
      order.empty() ? 0 : bytes_of(matrix.pattern->offsets) + bytes_of(matrix.pattern->columns);
  return own_pattern + bytes_of(matrix.values) + bytes_of(order) + bytes_of(signs) +
         bytes_of(fixed_rows);
}

template struct StandardForm<double>;
template struct StandardForm<Complex>;

} // namespace infgmres::amg
