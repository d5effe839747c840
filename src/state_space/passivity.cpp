// A stable H is passive if G + G^H >= 0 at each s = i w, with G = H, or G = i H for its rate. That
// is linear in the weights for each frequency and vector, so the nearest passive model is found by
// cutting planes: each negative eigenvalue gives one. A grid finds most of them, and the zeros of
// G + G^H, which are eigenvalues of a matrix, show that none lies between its points.
#include "state_space/passivity.hpp"

#include "state_space/shortest_vector.hpp"

#include <deque>

namespace infgmres {
namespace {

constexpr double rounding_of_power = 1e-11; // relative to |H|
constexpr double lossless_damping = 1e-8;
constexpr int most_rounds = 100;
constexpr std::size_t most_cuts_a_round = 400;
constexpr std::size_t remembered_cuts = 1500;
// A change of 100% outside the band costs as much as this many allowed errors inside.
constexpr double cost_outside = 0.1;

class Enforcement {
public:
  Enforcement(PoleModel &model, const Response &response)
      : model_(model), response_(response), ports_(response.inputs()), fitted_(model.weights),
        turn_(response.passive == Passive::its_rate ? Complex(0, 1) : 1),
        change_(std::ssize(fitted_.all)) {
    lay_grid();
  }

  bool run(double most_excess, double &work_left) {
    if (violations().empty() && is_certain()) {
      return true;
    }
    restrain_outside();
    if (response_.passive == Passive::its_rate) {
      make_symmetric_at_rest();
    }
    make_lossless_residues_hermitian();
    update_weights();
    for (int round = 0; round < most_rounds; ++round) {
      std::vector<Violation> found = violations();
      if (found.empty() && is_certain()) {
        return true;
      }
      for (const Violation &violation : found) {
        cuts_.push_back(cut(violation));
      }
      if (!meet_cuts(work_left)) {
        return false;
      }
      update_weights();
      if (!(model_.excess <= most_excess)) {
        return false;
      }
    }
    return false;
  }

private:
  struct Violation {
    double frequency;
    double depth; // over |H|
    double size;  // |H|
    SmallVector vector;
  };

  [[nodiscard]] bool is_inside(double frequency) const {
    return frequency <= 1 && (response_.from_zero || frequency >= response_.lowest);
  }

  void lay_grid() {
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

  void tidy_grid() {
    std::erase_if(grid_, [](double frequency) { return !std::isnormal(frequency); });
    std::ranges::sort(grid_);
    grid_.erase(std::unique(grid_.begin(), grid_.end()), grid_.end());
  }

  [[nodiscard]] std::vector<Violation> violations_at(double frequency) const {
    const SmallMatrix h = model_.value(model_.terms({0, frequency}));
    const double size = euclidean_norm(h.all());
    SmallMatrix part(ports_, ports_);
    for (Index j = 0; j < ports_; ++j) {
      for (Index i = 0; i <= j; ++i) {
        part(i, j) = (times(turn_, h(i, j)) + std::conj(times(turn_, h(j, i)))) / 2.0;
      }
    }
    const std::vector<double> values = hermitian_eigenpairs(part);
    std::vector<Violation> found;
    for (Index k = 0; k < ports_ && !(values[k] >= -rounding_of_power * size); ++k) {
      found.push_back({frequency,
                       ratio(-values[k], size),
                       size,
                       {part.column(k).begin(), part.column(k).end()}});
    }
    return found;
  }

  // At the bottom of each dip, and at every third point of its sides.
  [[nodiscard]] std::vector<Violation> violations() const {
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
    found.resize(std::min(found.size(), most_cuts_a_round));
    return found;
  }

  // The zeros of H(s) + H(-s)^T, or of their difference for the rate. For a realization of that and
  // R = (s0 - A)^-1, the numbers 1 / (s - s0) are the eigenvalues of R B F^-1 C R - R, where F is
  // the value at s0. Unlike the Hamiltonian matrix, this needs no D.
  [[nodiscard]] SmallVector zeros() const {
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

  // Looks between the zeros, and adds the violations there to the grid.
  bool is_certain() {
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

  // The band hardly holds some combinations of the weights, and cuts would swing those about.
  void restrain_outside() {
    const Index unknowns = fitted_.rows;
    std::vector<double> outside = grid_;
    std::erase_if(outside, [&](double frequency) { return is_inside(frequency); });
    RealMatrix rows(2 * ports_ * std::ssize(outside) + unknowns, unknowns);
    Index row = 0;
    for (const double frequency : outside) {
      const SmallMatrix terms = model_.terms({0, frequency});
      const double size = euclidean_norm(model_.value(terms).all());
      for (Index j = 0; j < ports_ && size > 0; ++j, row += 2) {
        for (Index k = 0; k < unknowns; ++k) {
          rows(row, k) = cost_outside * terms(k, j).real() / size;
          rows(row + 1, k) = cost_outside * terms(k, j).imag() / size;
        }
      }
    }
    const RealMatrix common = triangular_factor(std::move(rows), unknowns);
    for (const RealMatrix &own : model_.metrics) {
      RealMatrix both(2 * unknowns, unknowns);
      for (Index k = 0; k < unknowns; ++k) {
        for (Index i = 0; i <= k; ++i) {
          both(i, k) = own(i, k);
          both(unknowns + i, k) = common(i, k);
        }
      }
      metrics_.push_back(triangular_factor(std::move(both), unknowns));
    }
  }

  // gradient . weights >= bound, for the change in the metric.
  [[nodiscard]] ShortestVector::Constraint constraint(RealMatrix gradient, double bound) const {
    for (std::size_t i = 0; i < gradient.all.size(); ++i) {
      bound -= gradient.all[i] * fitted_.all[i];
    }
    for (Index i = 0; i < ports_; ++i) {
      solve_triangular(metrics_[i], true, &gradient(0, i));
    }
    const double length = euclidean_norm(gradient.all);
    std::ranges::for_each(gradient.all, [&](double &entry) { entry /= length; });
    return {std::move(gradient.all), bound / length};
  }

  // i (H - H^T) has eigenvalues of both signs unless it is 0, which no cuts would reach.
  void make_symmetric_at_rest() {
    const SmallMatrix terms = model_.terms(0);
    for (Index j = 0; j < ports_; ++j) {
      for (Index i = 0; i < j; ++i) {
        RealMatrix gradient(fitted_.rows, ports_);
        for (Index k = 0; k < fitted_.rows; ++k) {
          gradient(k, i) = terms(k, j).real();
          gradient(k, j) = -terms(k, i).real();
        }
        change_.impose(constraint(std::move(gradient), 0), true);
      }
    }
  }

  // The same holds for the residue c b^T of G at a pole that is all but on the axis.
  // Only if the system has one: the fit cannot spare that much where there is some damping.
  void make_lossless_residues_hermitian() {
    if (std::ranges::none_of(model_.poles, [&](const State &pole) {
          return is_inside(pole.s.imag()) && -pole.s.real() < lossless_damping * pole.s.imag();
        })) {
      return;
    }
    Index k = 0;
    for (const State &pole : model_.poles) {
      const bool pair = pole.s.imag() != 0;
      const SmallVector &b = pole.inputs;
      const Index j =
          std::ranges::max_element(b, {}, [](Complex x) { return std::abs(x); }) - b.begin();
      const bool lossless = pair && -pole.s.real() < 0.1 * response_.tolerance * std::abs(pole.s);
      for (Index i = 0; lossless && i < ports_; ++i) {
        for (const Complex part : {Complex(0, 1), Complex(1, 0)}) {
          if (i == j && part == 1.0) {
            continue;
          }
          // c has the real and imaginary parts k and k + 1.
          RealMatrix gradient(fitted_.rows, ports_);
          const Complex own = part * turn_ * b[j];
          const Complex other = std::conj(part) * turn_ * b[i];
          gradient(k, i) += own.real();
          gradient(k + 1, i) -= own.imag();
          gradient(k, j) -= other.real();
          gradient(k + 1, j) += other.imag();
          change_.impose(constraint(std::move(gradient), 0), true);
        }
      }
      k += pair ? 2 : 1;
    }
  }

  // It asks for a little more than 0, so that the rounds end.
  [[nodiscard]] ShortestVector::Constraint cut(const Violation &violation) const {
    const SmallVector &v = violation.vector;
    const SmallMatrix image =
        product(model_.terms({0, violation.frequency}), {v.data(), ports_, 1, ports_});
    RealMatrix gradient(fitted_.rows, ports_);
    for (Index i = 0; i < ports_; ++i) {
      const Complex factor = turn_ * std::conj(v[i]);
      for (Index k = 0; k < fitted_.rows; ++k) {
        gradient(k, i) = times(factor, image(k, 0)).real();
      }
    }
    const double most = is_inside(violation.frequency) ? 0.1 * response_.tolerance : 0.01;
    return constraint(std::move(gradient), std::min(violation.depth / 2, most) * violation.size);
  }

  bool meet_cuts(double &work_left) {
    while (cuts_.size() > remembered_cuts) {
      cuts_.pop_front();
    }
    for (int pass = 0; pass < 4; ++pass) {
      for (auto cut = cuts_.rbegin(); cut != cuts_.rend(); ++cut) {
        const bool met = change_.violation(*cut) <= 1e-12 * std::abs(cut->bound);
        if (!met && !change_.impose(*cut, false)) {
          return false;
        }
        work_left -= change_.take_operations();
        if (work_left <= 0) {
          return false;
        }
      }
    }
    return true;
  }

  void update_weights() {
    model_.weights.all = change_.z();
    for (Index i = 0; i < ports_; ++i) {
      solve_triangular(metrics_[i], false, &model_.weights(0, i));
    }
    for (std::size_t i = 0; i < fitted_.all.size(); ++i) {
      model_.weights.all[i] += fitted_.all[i];
    }
    model_.judge(response_);
  }

  PoleModel &model_;
  const Response &response_;
  Index ports_;
  RealMatrix fitted_;
  Complex turn_;
  std::vector<double> grid_;
  std::vector<RealMatrix> metrics_;
  ShortestVector change_;
  std::deque<ShortestVector::Constraint> cuts_;
};

} // namespace

bool make_passive(PoleModel &model, const Response &response, double most_excess,
                  double &work_left) {
  return model.weights.all.empty() || Enforcement(model, response).run(most_excess, work_left);
}

} // namespace infgmres
