#include "state_space/power_grid.hpp"

namespace infgmres {
namespace {

constexpr double rounding_of_power = 1e-11; // relative to |H|

} // namespace

PowerGrid::PowerGrid(const PoleModel &model, const Response &response)
    : model_(model), response_(response), ports_(response.inputs()),
      turn_(response.passive == Passive::its_rate ? Complex(0, 1) : 1) {
  double least = response_.lowest;
  double most = 1;
  for (const State &pole : model_.poles) {
    least = std::min(least, std::abs(pole.s));
    most = std::max(most, std::abs(pole.s));
    for (const double widths : {-3.0, -1.0, -0.4, 0.0, 0.4, 1.0, 3.0}) {
      grid_.push_back(std::abs(pole.s.imag() + widths * pole.s.real()));
    }
  }
  const double decades = std::log10(most / least) + 4;
  for (int step = 0; step <= 8 * decades; ++step) {
    grid_.push_back(least / 100 * std::pow(10, step / 8.0));
  }
  // Far up, the least fault in C B outweighs a response that falls with s^2.
  grid_.insert(grid_.end(), {1e-5 * least, 1e5 * most, 1e8 * most, 1e11 * most});
  tidy_grid();
}

void PowerGrid::tidy_grid() {
  std::erase_if(grid_, [](double frequency) { return !std::isnormal(frequency); });
  std::ranges::sort(grid_);
  grid_.erase(std::unique(grid_.begin(), grid_.end()), grid_.end());
}

std::vector<Violation> PowerGrid::violations_at(double frequency) const {
  const SmallMatrix h = model_.value(model_.terms({0, frequency}));
  const double size = euclidean_norm(h.all());
  SmallMatrix part = hermitian_part(h, turn_);
  const std::vector<double> values = hermitian_eigenpairs(part);
  std::vector<Violation> found;
  for (Index k = 0; k < ports_ && !(values[k] >= -rounding_of_power * size); ++k) {
    found.push_back(
        {frequency, ratio(-values[k], size), size, {part.column(k).begin(), part.column(k).end()}});
  }
  return found;
}

std::vector<Violation> PowerGrid::violations() const {
  std::vector<std::vector<Violation>> all(grid_.size());
  std::ranges::transform(grid_, all.begin(), [&](double w) { return violations_at(w); });
  const auto depth = [&](std::size_t k) {
    return k < all.size() && !all[k].empty() ? all[k][0].depth : 0;
  };
  std::vector<Violation> found;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (k % 3 == 0 || depth(k) >= std::max(depth(k - 1), depth(k + 1))) {
      found.insert(found.end(), all[k].begin(), all[k].end());
    }
  }
  std::ranges::stable_sort(found, std::greater(), &Violation::depth);
  return found;
}

// The zeros of H(s) + H(-s)^T, or of their difference for the rate. For a realization of that and
// R = (s0 - A)^-1, the numbers 1 / (s - s0) are the eigenvalues of R B F^-1 C R - R, where F is
// the value at s0. Unlike the Hamiltonian matrix, this needs no D.
SmallVector PowerGrid::zeros() const {
  const Realization h = model_.realization();
  const Index n = h.a.rows();
  const double sign = response_.passive == Passive::its_rate ? -1 : 1;
  const double s0 = 0.7371 * std::sqrt(response_.lowest);
  SmallMatrix shifted(2 * n, 2 * n);
  SmallMatrix resolvent(2 * n, 2 * n);
  SmallMatrix b = h.b.enlarged(2 * n, ports_);
  SmallMatrix c = h.c.enlarged(ports_, 2 * n);
  for (Index k = 0; k < n; ++k) {
    for (Index l = 0; l < n; ++l) {
      shifted(k, l) = (k == l ? s0 : 0) - h.a(k, l);
      shifted(n + k, n + l) = (k == l ? s0 : 0) + h.a(l, k);
    }
    resolvent(k, k) = resolvent(n + k, n + k) = 1;
    for (Index j = 0; j < ports_; ++j) {
      b(n + k, j) = h.c(j, k);
      c(j, n + k) = -sign * h.b(k, j);
    }
  }
  DenseLu(std::move(shifted)).solve(resolvent);
  c = product(c, resolvent);
  SmallMatrix value = product(c, b);
  for (Index j = 0; j < ports_; ++j) {
    for (Index i = 0; i < ports_; ++i) {
      value(i, j) += h.d(i, j) + sign * h.d(j, i);
    }
  }
  // Ports that repeat each other would make it singular.
  const double size = euclidean_norm(value.all());
  for (Index i = 0; i < ports_; ++i) {
    value(i, i) += epsilon * size;
  }
  DenseLu(std::move(value)).solve(c);
  add_product(-1, product(resolvent, b), c, resolvent);
  SmallVector zeros = real_eigenpairs(resolvent, false).values;
  std::ranges::for_each(zeros, [&](Complex &t) { t = s0 - 1.0 / t; });
  return zeros;
}

bool PowerGrid::is_certain() {
  std::vector<double> ends;
  for (const Complex zero : zeros()) {
    if (is_finite(zero) && zero.imag() >= 0) {
      ends.push_back(zero.imag());
    }
  }
  std::ranges::sort(ends);
  ends.push_back(ends.empty() ? 1 : 4 * ends.back());
  const std::size_t before = grid_.size();
  for (std::size_t k = 0; k < ends.size(); ++k) {
    const double from = k > 0 ? ends[k - 1] : 0;
    for (const double frequency : {(from + ends[k]) / 2, std::sqrt(from * ends[k])}) {
      if (frequency > 0 && !violations_at(frequency).empty()) {
        grid_.push_back(frequency);
      }
    }
  }
  const bool certain = grid_.size() == before;
  tidy_grid();
  return certain;
}

} // namespace infgmres
