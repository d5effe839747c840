#include "inner/direct/ldlt/dense_ldlt.hpp"

#include "inner/direct/ldlt/registers.hpp"

#include <numeric>

namespace infgmres::ldlt {
namespace {

constexpr Index height = tile_rows<Complex>;
constexpr double threshold = 0.1;

// Pivots are compared by their squares.
constexpr double least_pivot = 1e-100;
constexpr double largest_pivot = 1e100;

INFGMRES_BEGIN_INLINED

// By symmetry, the rows of a tile are the upper parts of columns.
void assemble_tile(std::span<const SmallMatrix> terms, std::span<const Complex> f, Index tile,
                   const Trapezoid<Complex> &panel, double *row) {
  using R = Registers<2>;
  const Index length = std::min(panel.columns, (tile + 1) * height);
  double *target = doubles_of(panel.at(tile, 0));
  for (Index i = 0; i < height; ++i) {
    std::fill_n(row, 2 * length, 0.0);
    for (std::size_t k = 0; k < f.size() && tile * height + i < panel.columns; ++k) {
      const Complex factor = f[k];
      const Complex *source = terms[k].column(tile * height + i).data();
      for (Index j = 0; j < length; ++j) {
        as<Complex>(row)[j] += times(factor, source[j]);
      }
    }
    for (Index j = 0; j < length; ++j) {
      R::Vector entry;
      R::load(entry, row + 2 * j);
      R::store(target + j * line + 2 * i, entry);
    }
  }
}

INFGMRES_END_INLINED

} // namespace

std::optional<DenseLdlt> DenseLdlt::of(std::span<const SmallMatrix> terms,
                                       std::span<const Complex> f, Index size, Index leading) {
  const Index padded = tiles_for<Complex>(size) * height;
  Trapezoid<Complex> panel{nullptr, 0, size};
  DenseLdlt result;
  Arena &memory = result.memory_;
  memory.expect(panel.doubles(size) + 12 * padded + line);
  double *l = memory.take(panel.doubles(size));
  Complex *inverse = as<Complex>(memory.take(4 * size));
  Complex *scratch = as<Complex>(memory.take(8 * padded));
  panel.data = as<Complex>(l);
  for (Index tile = 0; tile < padded / height; ++tile) {
    vectorized<assemble_tile>(terms, f, tile, panel, doubles_of(scratch));
  }

  result.order_.resize(size);
  std::iota(result.order_.begin(), result.order_.end(), 0);
  const Pivoting pivoting{threshold};
  const DenseFront<Complex> dense{panel,
                                  panel,
                                  size,
                                  result.order_.data(),
                                  result.order_.data(),
                                  {scratch + 2 * padded, scratch + 3 * padded},
                                  {inverse, inverse + size},
                                  scratch,
                                  pivoting,
                                  nullptr};
  PivotRecord record;
  if (eliminate(dense, record, leading) < size || !(record.smallest > least_pivot) ||
      !(record.largest < largest_pivot)) {
    return std::nullopt;
  }
  const bool apart = leading > 0 && dense.inverse.below[leading - 1] == 0.0 &&
                     std::ranges::max(std::span(result.order_).first(leading)) < leading;
  result.leading_ = apart ? leading : 0;
  result.slots_.resize(padded);
  std::iota(result.slots_.begin(), result.slots_.end(), 0);
  const auto rows = static_cast<std::int32_t>(size);
  result.front_ = {{{{l, result.slots_.data(), nullptr}}}, doubles_of(inverse), rows, rows, rows};
  return result;
}

void DenseLdlt::solve(SmallMatrix &b, Index size) const {
  const Pivoting pivoting{threshold};
  const Index unit = b.columns() == 1 ? 2 : register_width(pivoting.instructions);
  const Index stride = (2 * b.columns() + unit - 1) / unit * unit;
  Arena memory;
  double *work = memory.take(std::ssize(slots_) * stride);
  std::fill_n(work, std::ssize(slots_) * stride, 0.0);
  for (Index i = 0; i < size; ++i) {
    for (Index j = 0; j < b.columns(); ++j) {
      as<Complex>(work + i * stride)[j] = b(order_[i], j);
    }
  }
  solve_with_front(front_, pivoting, work, stride, size);
  for (Index i = 0; i < size; ++i) {
    for (Index j = 0; j < b.columns(); ++j) {
      b(order_[i], j) = as<Complex>(work + i * stride)[j];
    }
  }
}

} // namespace infgmres::ldlt
