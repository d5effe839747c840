#include "basis/residual_model.hpp"

#include "linalg/dense.hpp"

namespace infgmres {

std::vector<double> rounding_in_images(std::span<const double> rounding, std::span<const Complex> f,
                                       const SmallMatrix &y) {
  SmallMatrix errors = y;
  for (Index i = 0; i < y.rows(); ++i) {
    const double size = image_rounding(rounding, f, i);
    for (Index j = 0; j < y.columns(); ++j) {
      errors(i, j) *= size;
    }
  }
  return column_norms(errors);
}

Index ResidualModel::height(Index rank) const {
  return rank == 0 ? loads.back().size() : products[rank * terms - 1].size();
}

Index ResidualModel::bytes() const {
  Index total = 0;
  for (const SplitVector &product : products) {
    total += product.bytes();
  }
  return total;
}

void ResidualModel::add_rhs(std::span<const Complex> g, Index column, SplitVector &target) const {
  for (std::size_t i = 0; i < g.size(); ++i) {
    target.add(g[i], loads[i * columns + column]);
  }
}

void ResidualModel::add_image(std::span<const Complex> f, Index j, Complex factor,
                              SplitVector &target) const {
  for (Index k = 0; k < terms; ++k) {
    target.add(times(factor, f[k]), products[j * terms + k]);
  }
}

RhsSize ResidualModel::rhs_size(std::span<const Complex> g, Index column,
                                const SplitVector &rhs) const {
  const std::size_t first = column * g.size();
  SplitVector plain(plain_loads[first + g.size() - 1].size(), true);
  RhsSize size{0, rhs.norm(), 0};
  double exact = 0;
  double sketched = 0;
  for (std::size_t i = 0; i < g.size(); ++i) {
    plain.add(g[i], plain_loads[first + i]);
    exact += std::abs(g[i]) * load_norms[first + i];
    sketched += std::abs(g[i]) * plain_loads[first + i].norm();
    size.rounding += std::abs(g[i]) * load_rounding[i * columns + column];
  }
  if (!(size.weighted <= size.rounding && is_finite(size.rounding))) {
    // The ratio removes the error of the sketch altogether when b has one term.
    size.norm = std::max(plain.norm() / sketched, epsilon) * exact;
  }
  return size;
}

void ResidualModel::subtract_images(std::span<const Complex> f, const SmallMatrix &y,
                                    SmallMatrix &target) const {
  // Panels follow the staircase of R.
  constexpr Index panel_columns = 32;
  SmallVector panel(height(y.rows()) * std::min(panel_columns, y.rows()));
  SplitVector image(0, true);
  for (Index first = 0; first < y.rows(); first += panel_columns) {
    const Index count = std::min(panel_columns, y.rows() - first);
    const Index rows = height(first + count);
    for (Index j = 0; j < count; ++j) {
      image.reset(rows);
      add_image(f, first + j, 1, image);
      for (Index i = 0; i < rows; ++i) {
        panel[j * rows + i] = {image.real()[i], image.imag()[i]};
      }
    }
    add_product(-1, {panel.data(), rows, count, rows}, y.part(first, count, 0, y.columns()),
                target);
  }
}

} // namespace infgmres
