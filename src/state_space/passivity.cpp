// Passivity is linear in the weights for each frequency and vector, so the nearest passive model is
// found by cutting planes: each violation gives one.
#include "state_space/passivity.hpp"

#include "state_space/power_grid.hpp"
#include "state_space/shortest_vector.hpp"

#include <deque>

namespace infgmres {
namespace {

constexpr double lossless_damping = 1e-8;
constexpr int most_rounds = 100;
constexpr std::size_t most_cuts_a_round = 400;
constexpr std::size_t remembered_cuts = 1500;

class Enforcement {
public:
  Enforcement(PoleModel &model, const Response &response)
      : model_(model), response_(response), ports_(response.inputs()), fitted_(model.weights),
        grid_(model, response), change_(std::ssize(fitted_.all)) {}

  bool run(double most_excess, double &work_left, double cost_outside) {
    if (grid_.violations().empty() && grid_.is_certain()) {
      return true;
    }
    restrain_outside(cost_outside);
    if (response_.passive == Passive::its_rate) {
      make_symmetric_at_rest();
    }
    make_lossless_residues_hermitian();
    update_weights();
    for (int round = 0; round < most_rounds; ++round) {
      std::vector<Violation> found = grid_.violations();
      if (found.empty() && grid_.is_certain()) {
        return true;
      }
      found.resize(std::min(found.size(), most_cuts_a_round));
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
  // The band hardly holds some combinations of the weights, and cuts would swing those about.
  void restrain_outside(double cost_outside) {
    std::vector<double> outside = grid_.frequencies();
    std::erase_if(outside, [&](double frequency) { return response_.is_in_band(frequency); });
    metrics_ = model_.metrics_with(model_.relative_terms(outside, cost_outside));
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
          return response_.is_in_band(pole.s.imag()) &&
                 -pole.s.real() < lossless_damping * pole.s.imag();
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
          const Complex own = part * grid_.turn() * b[j];
          const Complex other = std::conj(part) * grid_.turn() * b[i];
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
      const Complex factor = grid_.turn() * std::conj(v[i]);
      for (Index k = 0; k < fitted_.rows; ++k) {
        gradient(k, i) = times(factor, image(k, 0)).real();
      }
    }
    const double most =
        response_.is_in_band(violation.frequency) ? 0.1 * response_.tolerance : 0.01;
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
  PowerGrid grid_;
  std::vector<RealMatrix> metrics_;
  ShortestVector change_;
  std::deque<ShortestVector::Constraint> cuts_;
};

} // namespace

bool make_passive(PoleModel &model, const Response &response, double most_excess, double &work_left,
                  double cost_outside) {
  return model.weights.all.empty() ||
         Enforcement(model, response).run(most_excess, work_left, cost_outside);
}

} // namespace infgmres
