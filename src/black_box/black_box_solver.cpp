#include "black_box/black_box_solver.hpp"

#include "black_box/load_function.hpp"
#include "black_box/residual.hpp"
#include "formula/functions/rational.hpp"

#include <chrono>

namespace infgmres {
namespace {

constexpr Index confirmations = 4;
constexpr double margin = 3;      // the misfit swings between the places at which it is measured
constexpr double passable = 1e-3; // a misfit of the entries, as a fraction of the tolerance
constexpr std::chrono::milliseconds between_reports(500);
constexpr Index gaps_in_intervals = 2000;

// The values that stand for an interval: its usual samples, with each gap cut into equal parts.
SmallVector grid_on(const Interval &interval, Index intervals) {
  const std::vector<double> positions = interval.samples();
  const Index parts = 1 + gaps_in_intervals / (intervals * std::ssize(positions));
  SmallVector grid{interval.from};
  for (std::size_t i = 1; i < positions.size(); ++i) {
    for (Index part = 1; part <= parts; ++part) {
      const double fraction = static_cast<double>(part) / static_cast<double>(parts);
      grid.push_back(interval.at(std::lerp(positions[i - 1], positions[i], fraction)));
    }
  }
  return grid;
}

SmallVector points_of(const Targets &targets) {
  SmallVector points = targets.points;
  for (const Interval &interval : targets.intervals) {
    std::ranges::copy(grid_on(interval, std::ssize(targets.intervals)), std::back_inserter(points));
  }
  std::ranges::sort(points, precedes);
  return points;
}

// The first part of an interval in which the sum is known at single points only.
std::optional<Interval> first_unchecked(const Targets &targets, const Misfit &misfit) {
  std::optional<Interval> unchecked;
  for (const Interval &interval : targets.intervals) {
    const SmallVector grid = grid_on(interval, std::ssize(targets.intervals));
    for (std::size_t i = 1; i < grid.size(); ++i) {
      if (!misfit.covers((grid[i - 1] + grid[i]) / 2.0)) {
        unchecked = {unchecked ? unchecked->from : grid[i - 1], grid[i]};
      } else if (unchecked) {
        return unchecked;
      }
    }
    if (unchecked) {
      break;
    }
  }
  return unchecked;
}

MuArray array_of(std::span<const Complex> mu) {
  return {reinterpret_cast<const double *>(mu.data()), std::ssize(mu), true};
}

SmallMatrix x_of(const Solution &solution, Complex mu) {
  SmallMatrix x(solution.distribution.rows, solution.columns);
  solution.evaluate(array_of({&mu, 1}),
                    {.x = reinterpret_cast<double *>(x.all().data()), .complex = true});
  return x;
}

bool hit_a_limit(int status) {
  return status == INFGMRES_WARNING_MAX_STEPS || status == INFGMRES_WARNING_MAX_MEMORY;
}

// With the inner solver of the other, and its limits. NaN if one of those stops it.
SmallMatrix solve_at(const Problem &problem, Complex mu, double tolerance, const Solver &other) {
  Solver single(problem, other);
  single.set_targets({{mu}, {}});
  single.set_outputs({});
  single.set_progress_callback({});
  single.set("tolerance", tolerance);
  single.set("keep", "all");
  single.set("goal", "all");
  for (const char *name : {"error_tolerance", "center", "center_imag", "scale", "extraction"}) {
    single.set(name, "auto");
  }
  const int status = single.solve().status;
  SmallMatrix x = x_of(single.solution(), mu);
  if (hit_a_limit(status)) {
    std::ranges::fill(x.all(), not_a_number);
  }
  return x;
}

double largest_finite_norm(std::span<const double> norms, Index columns) {
  double largest = 0;
  for (Index first = 0; first < std::ssize(norms); first += columns) {
    const double norm = euclidean_norm(norms.subspan(first, columns));
    largest = is_finite(norm) ? std::max(largest, norm) : largest;
  }
  return largest;
}

// Of noise in the samples, by the fit that ends the list; 0 if it ends with the user's own formula.
double amplification(const std::vector<Expression> &formulas, Complex mu) {
  const Definitions &names = formulas.back().definitions();
  const auto *fit = names.empty() ? nullptr : std::get_if<SharedRational>(&names[0].meaning);
  return fit == nullptr ? 0 : std::hypot(1, (*fit)->piece_at(mu).amplification(mu));
}

// About the residual at each point that relative errors of 1 in the samples would cause: those of
// A count |A| |x| / |b| times.
std::vector<double> sensitivities(const Problem &sum, std::span<const Complex> points,
                                  std::span<const double> x_norms) {
  std::vector<double> term_norms;
  for (const Term &term : sum.terms()) {
    term_norms.push_back(term.matrix ? euclidean_norm(std::span<const double>(term.matrix->values))
                                     : 0);
  }
  std::vector<double> load_norms;
  for (Index index = 0; index < sum.loads(); ++index) {
    const VectorView load = sum.load(index);
    load_norms.push_back(euclidean_norm(std::span(load.data, load.doubles())));
  }
  const Index columns = sum.columns();
  std::vector<double> largest(points.size());
  for (Index i = 0; i < std::ssize(points); ++i) {
    const Coefficients at_mu = sum.formulas().at(points[i]);
    double a_size = 0;
    for (std::size_t k = 0; k < term_norms.size(); ++k) {
      a_size += std::abs(at_mu.terms[k]) * term_norms[k];
    }
    std::vector<double> b_sizes(columns);
    for (Index index = 0; index < sum.loads(); ++index) {
      b_sizes[index % columns] += std::abs(at_mu.loads[index / columns]) * load_norms[index];
    }
    for (Index j = 0; j < columns; ++j) {
      largest[i] = std::max(largest[i], ratio(a_size * x_norms[i * columns + j], b_sizes[j]));
    }
    largest[i] = largest[i] * amplification(sum.formulas().terms, points[i]) +
                 amplification(sum.formulas().loads, points[i]);
  }
  return largest;
}

// The sweep has left a little of each tolerance unused. If the misfit needs more than that, but not
// all, the sweep goes on until both together fit. Returns what interrupted it, if anything.
Outcome make_room_for(const Misfit &misfit, Solver &solver) {
  const Options asked = solver.builder().options;
  const double share = std::max(asked.bounds_residual() ? misfit.residual / asked.tolerance : 0,
                                misfit.error / asked.error_bound());
  const double room = std::sqrt(std::max(1 - share * share, 0.0));
  if (room >= Shortfall::aim || !(room > 0)) {
    return {};
  }
  Options tighter = asked;
  tighter.tolerance *= room;
  tighter.error_tolerance = room * asked.error_bound();
  tighter.tolerance_given = asked.bounds_residual();
  const auto restore = [&](Solver *same) { same->set_options(asked); };
  solver.set_options(tighter);
  const std::unique_ptr<Solver, decltype(restore)> until_return(&solver, restore);
  const Outcome outcome = solver.solve();
  return outcome.status == INFGMRES_WARNING_STOPPED || hit_a_limit(outcome.status) ? outcome
                                                                                   : Outcome{};
}

} // namespace

void BlackBoxSolver::check_idle() const {
  if (busy_) {
    fail(INFGMRES_ERROR_STATE, "a callback must not change or run the solver that called it");
  }
}

Outcome BlackBoxSolver::solve(std::unique_ptr<Solver> &solver) {
  check_idle();
  if (solver->builder().options.adjoint) {
    fail(INFGMRES_ERROR_OPTION, "adjoint is 1, which needs A and b as terms, not as a black box");
  }
  if (solver->targets().empty()) {
    return solver->solve(); // which says so
  }
  const std::unique_ptr<bool, void (*)(bool *)> until_return(&(busy_ = true),
                                                             [](bool *busy) { *busy = false; });
  from_outputs_ = sweep_load_function(problem_, *solver);
  if (from_outputs_) {
    return from_outputs_->second;
  }
  const SmallVector points = points_of(solver->targets());
  const double tolerance = solver->builder().options.tolerance;
  const Index samples = solver->builder().options.black_box_samples;
  if (!sum_ || tolerance < tolerance_ || samples > samples_ ||
      !std::ranges::all_of(points, [&](Complex mu) { return sum_->misfit.covers(mu); })) {
    if (!find_sum(points, solver)) {
      return {INFGMRES_WARNING_STOPPED, "the progress callback stopped the run while the black box "
                                        "was being fitted; solve again to go on"};
    }
  }
  if (from_outputs_) {
    return from_outputs_->second;
  }
  Misfit &misfit = sum_->misfit;
  misfit.residual = misfit.error = infinity;
  Outcome outcome = solver->solve();

  const Solution solution = solver->solution();
  std::vector<double> norms(points.size() * solution.columns);
  solution.evaluate(array_of(points), {.norms = norms.data()});
  std::optional<Defect> worst;
  for (const Complex mu : places_to_confirm(points, norms)) {
    if (Defect defect = defect_at(mu, *solver, solution);
        !worst || defect.relative > worst->relative) {
      worst = std::move(defect);
    }
  }
  if (!worst) {
    return outcome;
  }
  misfit.largest_x = largest_finite_norm(norms, solution.columns);
  misfit.residual = margin * worst->relative;
  if (outcome.status != INFGMRES_WARNING_STOPPED) {
    misfit.error = margin * error_from(*worst, *solver);
  }
  if (outcome.status == INFGMRES_OK) {
    outcome = make_room_for(misfit, *solver);
  }
  solver->count_in(misfit);
  if (outcome.status == INFGMRES_OK) {
    return judge(*solver, worst->mu);
  }
  if (sum_->noise > 0 && misfit.residual > tolerance) {
    outcome.message += join("; also, ", describe_misfit(worst->mu));
  }
  return outcome;
}

// False if the progress callback stops it. It may end with the outputs, in place of a sum.
bool BlackBoxSolver::find_sum(const SmallVector &points, std::unique_ptr<Solver> &solver) {
  struct Stopped {};
  struct TooLong {};
  const Options options = solver->builder().options;
  const double misfit = passable * options.tolerance;
  const auto adopt = [&](black_box::ShortSum sum) {
    solver = std::make_unique<Solver>(sum.problem, *solver);
    sum_ = std::move(sum);
  };
  auto heard = std::chrono::steady_clock::now();
  const auto listen = [&] {
    if (const auto now = std::chrono::steady_clock::now(); now - heard > between_reports) {
      heard = now;
      if (solver->asks_to_stop()) {
        throw Stopped{};
      }
    }
  };
  std::unique_ptr<black_box::SumFinder> finder = std::move(finder_);
  try {
    const bool may_solve = black_box::SolvedBox::may_serve(*solver, problem_.columns());
    if (may_solve && solved_ && (from_outputs_ = solved_->sweep(problem_, *solver, listen))) {
      return true;
    }
    if (!finder || !finder->is_for(points, misfit, options.black_box_samples)) {
      finder.reset();
      finder = std::make_unique<black_box::SumFinder>(problem_, points, misfit,
                                                      options.black_box_samples);
    }
    adopt(finder->find([&] {
      listen();
      if (may_solve && !solved_ &&
          black_box::SolvedBox::is_cheaper(finder->samples(), problem_.rows())) {
        throw TooLong{};
      }
    }));
  } catch (const TooLong &) {
    finder.reset();
    solved_.emplace();
    return find_sum(points, solver);
  } catch (const Stopped &) {
    finder_ = std::move(finder);
    if (!sum_) {
      adopt(black_box::empty_sum(problem_));
      solver->start_from_zero();
    }
    return false;
  } catch (const Error &error) {
    // An interruption in the middle of an assembly comes as a failure of the box.
    finder_ = error.status() == INFGMRES_ERROR_CALLBACK ? std::move(finder) : nullptr;
    throw;
  }
  samples_ = options.black_box_samples;
  tolerance_ = sum_->stalled ? options.tolerance : 0;
  return true;
}

// In each of a few parts of the band, where a misfit does most harm. The fit is exact at its
// own samples, which therefore come last.
SmallVector BlackBoxSolver::places_to_confirm(std::span<const Complex> points,
                                              std::span<const double> x_norms) const {
  const std::vector<double> harm = sensitivities(sum_->problem, points, x_norms);
  const Index count = std::ssize(points);
  const Index parts = std::min(confirmations, count);
  SmallVector places;
  for (Index part = 0; part < parts; ++part) {
    std::tuple<bool, double, Index> best{false, -1, -1};
    for (Index i = count * part / parts; i < count * (part + 1) / parts; ++i) {
      if (is_finite(harm[i])) {
        const bool unseen = !std::ranges::binary_search(sum_->sampled, points[i], precedes);
        best = std::max(best, {unseen, harm[i], i});
      }
    }
    if (std::get<2>(best) >= 0) {
      places.push_back(points[std::get<2>(best)]);
    }
  }
  return places;
}

BlackBoxSolver::Defect BlackBoxSolver::defect_at(Complex mu, const Solver &solver,
                                                 const Solution &solution) const {
  const Problem &sum = sum_->problem;
  const SmallMatrix x =
      solution.outputs ? solve_at(sum, mu, solution.goal.tolerance, solver) : x_of(solution, mu);
  Defect defect{mu, SmallMatrix(x.rows(), x.columns()), {}};
  black_box::add_residual(1, problem_.sample(mu), 0, 0, mu, x, defect.vectors);
  black_box::add_residual(-1, sum, std::ssize(problem_.terms()), problem_.loads(), mu, x,
                          defect.vectors);
  SmallMatrix b(x.rows(), x.columns());
  black_box::add_residual(1, sum, std::ssize(sum.terms()), 0, mu, x, b);
  for (Index j = 0; j < x.columns(); ++j) {
    const double b_norm = euclidean_norm(b.column(j));
    defect.relative = std::max(
        defect.relative, ratio(euclidean_norm(defect.vectors.column(j)), b_norm > 0 ? b_norm : 1));
    defect.x_norms.push_back(euclidean_norm(x.column(j)));
  }
  return defect;
}

// A small residual can be a large error, so the error is solved for.
double BlackBoxSolver::error_from(const Defect &defect, const Solver &solver) const {
  if (defect.relative == 0 || !is_finite(defect.relative)) {
    return defect.relative;
  }
  Problem for_error = sum_->problem;
  for_error.set_rhs(defect.vectors.columns(),
                    reinterpret_cast<const double *>(defect.vectors.all().data()), true);
  const SmallMatrix errors = solve_at(for_error, defect.mu, 1e-2, solver);
  double worst = 0;
  for (Index j = 0; j < errors.columns(); ++j) {
    worst = std::max(worst, ratio(euclidean_norm(errors.column(j)), defect.x_norms[j]));
  }
  return worst;
}

std::string BlackBoxSolver::describe_misfit(Complex worst_place) const {
  return join("the black box differs from the sum of terms that was found for it, most at mu = ",
              worst_place, ". That adds about ", sum_->misfit.residual, " to the residual and ",
              sum_->misfit.error,
              " to the error of x, which misses the tolerance of x or of an output. ",
              sum_->noise > 0
                  ? join("The entries of the black box carry noise of about ", sum_->noise,
                         ": assemble them more accurately, or loosen the tolerance")
                  : "If the black box has a narrow feature there, sweep that band by itself; if "
                    "not, it is noisy or A is sensitive to rounding, so loosen the tolerance");
}

// The sum alone has met the goal. This says whether the misfit spoils that.
Outcome BlackBoxSolver::judge(const Solver &solver, Complex worst_place) const {
  const Misfit &misfit = sum_->misfit;
  const Solution whole = solution(solver);
  const SmallVector targets = solver.targets().samples();
  const Outcome found =
      (whole.output_count() > 0 ? whole.declared_outputs() : whole).evaluate(array_of(targets), {});
  if (found.status != INFGMRES_OK) {
    return {INFGMRES_WARNING_MISFIT, describe_misfit(worst_place)};
  }
  if (const std::optional<Interval> unchecked = first_unchecked(solver.targets(), misfit)) {
    return {INFGMRES_WARNING_MISFIT,
            join("the black box has a jump, a kink or noise between mu = ", unchecked->from,
                 " and ", unchecked->to,
                 ", where x is known only at the values that were assembled. Give "
                 "the values that you need as targets, or end the interval there")};
  }
  return {};
}

Solution BlackBoxSolver::solution(const Solver &solver) const {
  if (from_outputs_) {
    return from_outputs_->first;
  }
  Solution result = solver.solution();
  auto formulas = std::make_shared<Formulas>(*result.formulas);
  formulas->misfit = sum_->misfit;
  result.amend([formulas](Solution &each) { each.formulas = formulas; });
  return result;
}

} // namespace infgmres
