// The solution's own small problem need be neither real nor stable, and may come in pieces. So the
// model is fitted to its response: Loewner's matrices give poles, unstable ones are mirrored, least
// squares gives C and D, and these are then made passive. The order rises until all that succeeds.
#include "state_space/state_space.hpp"

#include "linalg/blas_threads.hpp"
#include "linalg/orthonormal.hpp"
#include "modes/reduced.hpp"
#include "state_space/loewner.hpp"
#include "state_space/nearly_passive.hpp"
#include "state_space/passivity.hpp"

namespace infgmres {
namespace {

constexpr Index most_states = 2000;
// Orders that bring no gain, after the singular values say that the response is captured.
constexpr int most_idle_orders = 4;
// Operations for making models passive: a minute or two. Dozens of ports can need far more.
constexpr double most_work = 4e11;
constexpr double least_damping = 1e-13;

struct Attempt {
  PoleModel model;
  bool passive = false;
  bool complete = false;  // accurate, and passive if it should be
  bool has_spare = false; // poles
};

class OrderSearch {
public:
  OrderSearch(Response &response, bool real, bool stable)
      : response_(response), real_(real), stable_(stable),
        ports_(real && stable && response.passive != Passive::no), loewner_(response, real) {}

  // A complete attempt, or else the most accurate.
  Attempt run() {
    Attempt best = attempt({}, false);
    Index order = 0;
    for (int idle = 0;
         !best.complete && idle <= most_idle_orders && order < most_states && work_left_ > 0;) {
      const Index failed = std::exchange(order, order + order / 5 + 2);
      if (const BlasThreads serial; !loewner_.extend(order, std::move(errors_))) {
        break;
      }
      Attempt next = at_order(order);
      if (next.complete) {
        return smallest(std::move(next), failed, order);
      }
      const bool inaccurate = best.model.excess > 1;
      const bool gain = inaccurate && next.model.misfit < best.model.misfit / 2;
      idle = gain ? 0 : idle + (is_captured(order) || !inaccurate ? 1 : 0);
      if (inaccurate && (next.model.misfit < 0.9 * best.model.misfit || next.model.excess <= 1)) {
        best = std::move(next);
      }
    }
    return best;
  }

  // For when nothing is complete: a passive model counts for more than an accurate one.
  void insist_on_passivity(Attempt &best) {
    if (!ports_ || best.passive) {
      return;
    }
    const BlasThreads serial;
    const std::vector<State> poles =
        best.has_spare ? best.model.poles : with_spare_poles(best.model.poles);
    const auto take = [&](PoleModel model, double work, double cost_outside) {
      if (make_passive(model, response_, 0.1 / response_.tolerance, work, cost_outside)) {
        const bool accurate = model.excess <= 1;
        best = {std::move(model), true, accurate};
      }
    };
    if (work_left_ > 0) {
      take({response_, poles, real_, loewner_.entries()}, work_left_, cost_outside_of_a_fit);
    }
    if (!best.passive && response_.passive == Passive::itself) {
      take(nearly_passive(response_, poles, loewner_.entries()), most_work, cost_outside_once_near);
    }
  }

private:
  [[nodiscard]] bool is_captured(Index order) const {
    const double tolerance = response_.tolerance;
    return loewner_.significance(order) <
           (order > response_.rank() ? tolerance : std::max(tolerance * tolerance, 1e-12));
  }

  Attempt smallest(Attempt best, Index failed, Index order) {
    while (order - failed > 1 + order / 16 && work_left_ > 0.9 * most_work) {
      const Index middle = (order + failed) / 2;
      Attempt next = at_order(middle);
      (next.complete ? order : failed) = middle;
      if (next.complete && next.model.states() < best.model.states()) {
        best = std::move(next);
      }
    }
    return best;
  }

  [[nodiscard]] Complex mirrored(Complex s) const {
    if (response_.is_sampled_system()) {
      return std::abs(s) > 1 ? s / abs_squared(s) : s;
    }
    const double size = std::max(std::abs(s), 1e-2 * response_.lowest);
    return {-std::max(std::abs(s.real()), least_damping * size), s.imag()};
  }

  // Damped ones above the band, for each input. They let the model differ there from the fit.
  [[nodiscard]] std::vector<State> with_spare_poles(std::vector<State> poles) const {
    for (const Complex s : {Complex(-2, 2), Complex(-8, 0)}) {
      for (Index j = 0; j < response_.inputs(); ++j) {
        poles.push_back({s, SmallVector(response_.inputs())});
        poles.back().inputs[j] = 1;
      }
    }
    return poles;
  }

  Attempt at_order(Index order) {
    std::vector<State> poles;
    {
      const BlasThreads serial;
      poles = loewner_.poles(order);
    }
    SmallVector places;
    for (State &pole : poles) {
      pole.s = stable_ ? mirrored(pole.s) : pole.s;
      places.insert(places.end(), {pole.s, real_ ? std::conj(pole.s) : pole.s});
    }
    response_.resolve(places);
    Attempt plain = attempt(poles, false);
    if (!plain.complete && stable_ && work_left_ > 0 && !response_.is_sampled_system() &&
        (plain.model.excess <= 1 || loewner_.significance(order) < 1e-4 * response_.tolerance)) {
      Attempt wider = attempt(with_spare_poles(std::move(poles)), true);
      if (wider.complete || (wider.model.excess <= 1 && plain.model.excess > 1)) {
        return wider;
      }
    }
    return plain;
  }

  Attempt attempt(std::vector<State> poles, bool spare) {
    const BlasThreads serial;
    PoleModel model(response_, std::move(poles), real_, loewner_.entries());
    if (!spare) {
      errors_ = model.errors;
    }
    const bool accurate = model.excess <= 1;
    if (ports_ && accurate) {
      if (PoleModel changed = model;
          make_passive(changed, response_, 2, work_left_) && changed.excess <= 1) {
        return {std::move(changed), true, true};
      }
    }
    return {std::move(model), false, accurate && !ports_, spare};
  }

  Response &response_;
  bool real_;
  bool stable_;
  bool ports_;
  Loewner loewner_;
  double work_left_ = most_work;
  RealMatrix errors_; // of the latest fit
};

Attempt best_model(Response &response, bool may_be_complex) {
  OrderSearch search(response, true, true);
  Attempt best = search.run();
  if (best.model.excess > 1 && response.give_up_stop_bands()) {
    return best_model(response, may_be_complex);
  }
  const auto replace = [&](bool real, bool stable) {
    if (!best.complete && (real || (may_be_complex && !response.is_known_real()))) {
      if (Attempt other = OrderSearch(response, real, stable).run(); other.complete) {
        best = std::move(other);
      }
    }
  };
  replace(false, true);
  // A mode that grows leaves a large error in a stable model, and a loss factor a small one.
  if (response.passive == Passive::no && best.model.excess > 1 / std::sqrt(response.tolerance)) {
    replace(true, false);
    replace(false, false);
  }
  if (!best.complete) {
    search.insist_on_passivity(best);
  }
  return best;
}

SmallVector band_of(const Solution &solution, std::optional<Complex> mu) {
  SmallVector targets;
  if (mu) {
    targets = targets_of(solution, Reduction(solution, mu).span);
  }
  return targets.empty() ? band_targets(solution) : targets;
}

// Real and orthonormal, with all bases of the solution in its range. Empty unless that saves rows.
SmallMatrix frame_of(const Solution &solution) {
  const Index rows = solution.distribution.rows;
  if (solution.outputs || solution.distribution.sum != nullptr || rows <= 2 * solution.rank() ||
      solution.rank() == 0) {
    return {};
  }
  SmallMatrix frame(rows, 2 * solution.rank());
  Index count = 0;
  for (const Span &span : solution.spans) {
    const TallMatrix &u = span.vectors;
    const Index parts = width(u.complex());
    for (Index j = 0; j < parts * span.model->rank(); ++j, ++count) {
      const double *column = u.column(j / parts).data + j % parts;
      for (Index i = 0; i < rows; ++i) {
        frame(i, count) = column[i * parts];
      }
    }
  }
  frame = SmallMatrix(frame.part(0, rows, 0, count));
  const BlasThreads serial;
  orthonormalize(frame);
  return frame;
}

Solution rows_to_fit(const Solution &solution, const SmallMatrix &frame) {
  if (solution.output_count() > 0) {
    return solution.declared_outputs();
  }
  return frame.columns() == 0
             ? solution
             : solution.project(frame.columns(),
                                reinterpret_cast<const double *>(frame.all().data()), true);
}

// In the user's units, and with B and C of equal size in each block.
Realization in_units(const PoleModel &fitted, const Response &response) {
  Realization model = fitted.realization();
  const Index n = model.a.rows();
  for (Index j = 0; j < response.inputs(); ++j) {
    for (Index k = 0; k < n; ++k) {
      model.b(k, j) *= response.unit * response.input_scales[j];
    }
    for (Index i = 0; i < response.outputs(); ++i) {
      model.d(i, j) *= response.output_scales[i] * response.input_scales[j];
    }
  }
  for (Index k = 0; k < n; ++k) {
    for (Index i = 0; i < response.outputs(); ++i) {
      model.c(i, k) *= response.output_scales[i];
    }
  }
  for (Index k = 0, size = 1; k < n; k += size) {
    size = k + 1 < n && model.a(k + 1, k) != 0.0 ? 2 : 1;
    const double factor =
        std::sqrt(euclidean_norm(SmallMatrix(model.c.part(0, model.c.rows(), k, size)).all()) /
                  euclidean_norm(SmallMatrix(model.b.part(k, size, 0, model.b.columns())).all()));
    for (Index l = k; l < k + size && std::isnormal(factor); ++l) {
      for (Index j = 0; j < response.inputs(); ++j) {
        model.b(l, j) *= factor;
      }
      std::ranges::for_each(model.c.column(l), [&](Complex &entry) { entry /= factor; });
    }
  }
  std::ranges::for_each(model.a.all(), [&](Complex &entry) { entry *= response.unit; });
  return model;
}

} // namespace

StateSpace::StateSpace(const Solution &solution, const Wishes &wishes) {
  const bool entrywise = solution.output_count() > 0;
  const SmallMatrix frame = entrywise ? SmallMatrix() : frame_of(solution);
  const Solution rows = rows_to_fit(solution, frame);
  if (rows.distribution.is_part()) {
    fail(INFGMRES_ERROR_STATE,
         "this process holds only some rows of x: take the model of a solution of outputs");
  }
  const double tolerance =
      wishes.tolerance > 0 ? wishes.tolerance : std::min(solution.goal.error_tolerance, 0.1);
  Response response(rows, band_of(solution, wishes.mu), wishes.s_per_mu, tolerance, entrywise);
  const Attempt best = best_model(response, wishes.may_be_complex);
  const PoleModel &model = best.model;

  static_cast<Realization &>(*this) = in_units(model, response);
  if (frame.columns() > 0) {
    const BlasThreads serial;
    c = product(frame, c);
    d = product(frame, d);
  }
  const auto grows = [&](const State &pole) {
    return response.is_sampled_system() ? std::abs(pole.s) > 1 : pole.s.real() > 0;
  };
  const auto growing = std::ranges::find_if(model.poles, grows);
  complex = !model.real;
  stable = growing == model.poles.end();
  passive = best.passive;
  lowest = response.from_zero ? 0 : response.lowest * response.unit;
  highest = response.unit;
  error = model.excess * Response::share_of_the_fit * tolerance;

  const auto say = [&](const auto &...parts) {
    outcome = {INFGMRES_WARNING_ACCURACY,
               join(outcome.message, outcome.message.empty() ? "" : ". Also, ", parts...)};
  };
  if (!stable) {
    say("the model is unstable, with a pole at s = ", growing->s * response.unit,
        ", since no stable one matches the response: a mode grows, or s_per_mu has the wrong sign");
  }
  if (response.stop_band_error > 0) {
    say("an output falls too far below its peak to be matched. There the model has an error of ",
        Response::depth_of_a_sum,
        " of the peak: set output_floor if that is enough, or narrow the band");
  }
  if (error > tolerance) {
    say("the ", passive ? "passive " : "", "model is off by ", error,
        " at mu = ", response.samples[model.worst_sample].mu, ", above the tolerance of ",
        tolerance,
        response.is_known_real()
            ? ". Ask for less, or narrow the band"
            : ". A loss factor, or another coefficient that is not real in time, has no exact "
              "model: use viscous damping, or ask for less");
  }
  if (response.passive != Passive::no && !passive && !complex) {
    say("the response is passive in the band, but no passive model was found: this one may grow "
        "when it is connected to others");
  }
  if (response.doubt.first > 10 * std::max(tolerance, solution.goal.error_tolerance)) {
    say("the solution has an estimated error of ", response.doubt.first,
        " between its targets, at mu = ", response.doubt.second,
        ", and so has the model. Solve for an interval, or for more values there");
  }
}

} // namespace infgmres
