#include "black_box/load_function.hpp"

#include "formula/functions/rational.hpp"

#include <array>

namespace infgmres {
namespace {

// Among many outputs, some are far smaller than the norm of w suggests.
constexpr double first_margin = 30;
constexpr int most_passes = 3;

// b(mu) on the rows in which it is not zero.
struct LoadRows {
  std::vector<Index> rows;
  SmallMatrix values;
};

LoadRows load_rows(const Problem &frozen, Complex mu) {
  const SparseColumns loads = frozen.sparse_loads();
  std::vector<Index> places(frozen.rows(), -1);
  for (Index load = 0; load < loads.columns(); ++load) {
    loads.each(load, [&](Index row, Complex) { places[row] = 0; });
  }
  LoadRows b;
  for (Index row = 0; row < frozen.rows(); ++row) {
    if (places[row] == 0 || row == 0) { // a selection needs a row
      places[row] = std::ssize(b.rows);
      b.rows.push_back(row);
    }
  }
  const SmallVector g = frozen.formulas().at(mu).loads;
  const Index columns = frozen.columns();
  b.values = SmallMatrix(std::ssize(b.rows), columns);
  for (Index load = 0; load < loads.columns(); ++load) {
    loads.each(load, [&](Index row, Complex value) {
      b.values(places[row], load % columns) += g[load / columns] * value;
    });
  }
  return b;
}

// With the loads as rows, as the adjoint side has them. `w` has the rows of b.
Accuracy products_at(const Solution &w, const SmallMatrix &b, Complex mu) {
  const Solution projected =
      w.project(b.columns(), reinterpret_cast<const double *>(b.all().data()), true);
  Accuracy accuracy;
  accuracy.outputs = SmallMatrix(b.columns(), w.columns);
  accuracy.norms.resize(w.columns);
  accuracy.blanks.assign(w.columns, 1);
  std::vector<double> residuals(w.columns);
  std::vector<double> errors(w.columns);
  std::vector<double> output_errors(accuracy.outputs.all().size());
  projected.evaluate({reinterpret_cast<const double *>(&mu), 1, true},
                     {.x = reinterpret_cast<double *>(accuracy.outputs.all().data()),
                      .complex = true,
                      .norms = accuracy.norms.data(),
                      .residuals = residuals.data(),
                      .errors = errors.data(),
                      .output_errors = output_errors.data()});
  for (Index j = 0; j < w.columns; ++j) {
    accuracy.residuals.push_back({0, residuals[j]});
    accuracy.errors.push_back({0, errors[j]});
  }
  for (std::size_t place = 0; place < output_errors.size(); ++place) {
    const double relative = output_errors[place];
    accuracy.output_errors.push_back(
        {0, is_finite(relative) ? relative * std::abs(accuracy.outputs.all()[place]) : infinity});
  }
  return accuracy;
}

// Where A is the same at all targets, one w serves the loads of them all.
Index loads_to_sweep(const Problem &problem, std::span<const Complex> targets) {
  const SmallVector first = problem.formulas().at(targets.front()).terms;
  const bool constant = std::ranges::all_of(
      targets, [&](Complex mu) { return problem.formulas().at(mu).terms == first; });
  return problem.columns() * (constant ? std::ssize(targets) : 1);
}

class LoadFunctionSweep {
public:
  LoadFunctionSweep(const Problem &problem, Solver &solver)
      : problem_(problem), solver_(solver), goal_(solver.builder().goal()) {
    goal_.output_norms.assign(problem.columns(), 0);
    goal_.vanishing.clear();
  }

  // False if the black box turns out to give a part of A.
  bool run() {
    Targets open{solver_.targets().samples(), {}};
    double tolerance = goal_.error_tolerance / first_margin;
    for (int pass = 0; pass < most_passes && !open.empty(); ++pass) {
      std::tie(w_, of_w_) = solver_.solve_adjoint(open, tolerance);
      if (was_interrupted()) {
        break;
      }
      const std::optional<double> shortfall = form_products(open.points);
      if (!shortfall) {
        return false;
      }
      tolerance = std::max(tolerance / (first_margin * *shortfall), epsilon);
    }
    return true;
  }

  [[nodiscard]] std::pair<Solution, Outcome> result() const {
    const SmallVector zeros(problem_.columns());
    Solution x =
        w_.select(std::array{Index{0}})
            .project(problem_.columns(), reinterpret_cast<const double *>(zeros.data()), true);
    x.completed.reset();
    x.goal = goal_;
    x.points = points_;
    x.declared = x.complex_data = x.view.transposed = true;
    auto formulas = std::make_shared<Formulas>(*x.formulas);
    Misfit &misfit = formulas->misfit.emplace();
    for (const auto &[mu, point] : points_) {
      misfit.checked.push_back({mu, mu});
    }
    std::ranges::sort(misfit.checked, comes_before, &Misfit::Segment::from);
    x.formulas = std::move(formulas);

    const SmallVector targets = solver_.targets().samples();
    const Outcome found = x.evaluate(
        {reinterpret_cast<const double *>(targets.data()), std::ssize(targets), true}, {});
    const bool explained = found.status != INFGMRES_OK && of_w_.status != INFGMRES_OK;
    return {std::move(x),
            explained ? Outcome{of_w_.status, "in the adjoint, " + of_w_.message} : found};
  }

private:
  [[nodiscard]] bool was_interrupted() const {
    return of_w_.status == INFGMRES_WARNING_STOPPED || of_w_.status == INFGMRES_WARNING_MAX_STEPS ||
           of_w_.status == INFGMRES_WARNING_MAX_MEMORY;
  }

  // Keeps the targets that miss the goal, and returns by how much they do.
  std::optional<double> form_products(SmallVector &targets) {
    SmallVector missed;
    double worst = 1;
    std::vector<Index> rows;
    Solution on_rows;
    for (const Complex mu : targets) {
      const Problem frozen = problem_.frozen_at(mu);
      if (frozen.terms().size() > problem_.terms().size()) {
        return std::nullopt;
      }
      const LoadRows b = load_rows(frozen, mu);
      if (b.rows != rows) {
        rows = b.rows;
        on_rows = w_.select(rows);
      }
      std::ranges::transform(column_norms(b.values), goal_.output_norms, goal_.output_norms.begin(),
                             [](double now, double before) { return std::max(now, before); });
      auto point =
          std::make_shared<PointValue>(PointValue{true, {}, products_at(on_rows, b.values, mu)});
      if (const Shortfall shortfall = goal_.assess(point->accuracy); !shortfall.met()) {
        missed.push_back(mu);
        worst = is_finite(shortfall.worst()) ? std::max(worst, shortfall.worst()) : worst;
      }
      points_[mu] = std::move(point);
    }
    targets = std::move(missed);
    return worst;
  }

  const Problem &problem_;
  Solver &solver_;
  Goal goal_; // with the loads for outputs
  Solution w_;
  Outcome of_w_;
  decltype(Solution::points) points_;
};

} // namespace

std::optional<std::pair<Solution, Outcome>> sweep_load_function(const Problem &problem,
                                                                Solver &solver) {
  const Targets &targets = solver.targets();
  if (problem.black_box().columns == 0 || problem.terms().empty() || targets.points.empty() ||
      !targets.intervals.empty() || solver.builder().options.derivative ||
      !solver.outputs_are_smaller_side(loads_to_sweep(problem, targets.points)) ||
      !problem.sample(targets.points.front()).terms().empty()) {
    return std::nullopt;
  }
  LoadFunctionSweep sweep(problem, solver);
  return sweep.run() ? std::optional(sweep.result()) : std::nullopt;
}

} // namespace infgmres
