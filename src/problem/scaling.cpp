#include "problem/scaling.hpp"

#include "linalg/norms.hpp"
#include "problem/row_weights.hpp"

#include <algorithm>

namespace infgmres {
namespace {

constexpr double harmless_row_spread = 100;
constexpr double odd_spread = 1e4; // of units, or of the change in the weights of the terms

// The median, since a probe may lie at a zero or near a pole of f_k.
std::vector<double> typical_magnitudes(std::span<const Coefficients> values, Index terms) {
  std::vector<double> magnitudes(terms);
  for (Index k = 0; k < terms; ++k) {
    std::vector<double> sizes;
    for (const Coefficients &at_probe : values) {
      if (std::isnormal(std::abs(at_probe.terms[k]))) {
        sizes.push_back(std::abs(at_probe.terms[k]));
      }
    }
    std::ranges::sort(sizes);
    magnitudes[k] = sizes.empty() ? 0 : sizes[sizes.size() / 2];
  }
  return magnitudes;
}

} // namespace

bool Scaling::suits(std::span<const Coefficients> values) const {
  const std::vector<double> now = typical_magnitudes(values, std::ssize(magnitudes_));
  double least = infinity;
  double most = 0;
  for (std::size_t k = 0; k < now.size(); ++k) {
    if (now[k] > 0) {
      least = std::min(least, magnitudes_[k] / now[k]);
      most = std::max(most, magnitudes_[k] / now[k]);
    }
  }
  return !(most > odd_spread * least);
}

void Scaling::choose(std::span<const Coefficients> values, bool equilibrate) {
  magnitudes_ = typical_magnitudes(values, std::ssize(problem_.terms()));
  equilibrate_ = equilibrate;
  rows_.reset();
  units_.reset();
}

const Scaling::Rows &Scaling::rows() {
  if (!rows_) {
    Vector room;
    machine_.communicator.agree_on([&] { room.reshape(problem_.rows(), problem_.complex()); });
    Buffer<double> sizes = row_sizes(problem_, magnitudes_, operators_, machine_);
    Rows found;
    if (equilibrate_) {
      found.weights = choose_row_weights(problem_, sizes, machine_, room);
    }
    found.plain_spread = spread_of_rows(problem_, sizes, {}, machine_);
    found.weighted_spread = spread_of_rows(problem_, sizes, found.weights, machine_);
    // The spreads are sums over the processes, so all decide alike.
    if (found.weights.empty() && found.plain_spread > harmless_row_spread) {
      invert_sizes(sizes);
      found.balance = std::move(sizes);
    }
    rows_ = std::move(found);
  }
  return *rows_;
}

const Units &Scaling::units() {
  if (!units_ && problem_.assembled()) {
    units_ = choose_units(problem_, magnitudes_, equilibrate_, machine_.team);
  } else if (!units_) {
    units_ = Units{{}, {}, {}, {}, operators_.are_symmetric()};
  }
  return *units_;
}

bool Scaling::has_odd_units() {
  const auto is_odd = [](const Buffer<double> &scaling) {
    return !scaling.empty() && std::ranges::max(scaling) > odd_spread * std::ranges::min(scaling);
  };
  return problem_.assembled() && (is_odd(units().unknowns) || is_odd(units().rows));
}

bool Scaling::allows_projection() {
  if (problem_.assembled() && equilibrate_) {
    return true;
  }
  return row_spread(false) <= harmless_row_spread && (problem_.assembled() || units().symmetric);
}

} // namespace infgmres
