#include "solution/residual_model.hpp"

namespace infgmres {

double Estimate::total() const {
  const double both = std::hypot(misfit, floor);
  return std::isnan(both) ? infinity : both;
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

double ResidualModel::misfit_correction() const {
  return sketch_rows == 0 ? caution : caution / (1 - static_cast<double>(rank()) / sketch_rows);
}

} // namespace infgmres
