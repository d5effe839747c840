// Solution::evaluate: small problems in parallel, and then one pass over each basis for many x.
#include "linalg/blas_threads.hpp"
#include "solution/solution.hpp"

namespace infgmres {
namespace {

// Columns of x for each pass over a basis.
constexpr Index batch_columns = 256;

bool is_real(std::span<const Complex> numbers) {
  return std::ranges::none_of(
      numbers, [](Complex x) { return std::abs(x.imag()) > 4 * epsilon * std::abs(x.real()); });
}

void check_real(const Solution &solution, bool derivative, MuArray mu) {
  constexpr const char *advice = ": pass INFGMRES_COMPLEX | INFGMRES_REAL_MU in flags, with room "
                                 "for a complex result";
  if (solution.complex_data) {
    fail(INFGMRES_ERROR_COMPLEX_RESULT, "the result is complex, since the data are", advice);
  }
  const Formulas &formulas = *solution.formulas;
  const auto real = [](const Coefficients &values) {
    return !values.finite() || (is_real(values.terms) && is_real(values.loads));
  };
  for (Index i = 0; i < mu.count; ++i) {
    if (!real(formulas.at(mu[i])) || (derivative && !real(formulas.derivative_at(mu[i])))) {
      fail(INFGMRES_ERROR_COMPLEX_RESULT, "the result is complex, since a coefficient is at mu[", i,
           "] = ", mu[i], advice);
    }
  }
}

// `norm` is that of x.
Accuracy with_misfit(Accuracy accuracy, double norm, const Misfit &misfit, Complex mu,
                     const Goal &goal) {
  const auto add = [](Estimate &estimate, double more) {
    estimate.floor = std::hypot(estimate.floor, more);
  };
  const double error = misfit.error_at(mu, norm);
  for (Estimate &residual : accuracy.residuals) {
    add(residual, misfit.residual_at(mu, norm));
  }
  for (Estimate &of_x : accuracy.errors) {
    add(of_x, error);
  }
  const std::size_t count = goal.output_norms.size();
  for (std::size_t place = 0; place < accuracy.output_errors.size(); ++place) {
    add(accuracy.output_errors[place],
        error * goal.output_norms[place % count] * accuracy.norms[place / count]);
  }
  return accuracy;
}

// A black box that was assembled at mu, and not checked beside it, has no known slope there.
bool is_isolated(const Misfit &misfit, Complex mu) {
  const auto next = std::ranges::lower_bound(misfit.checked, mu, precedes, &Misfit::Segment::from);
  return next != misfit.checked.end() && next->from == mu && next->to == mu;
}

bool has_direct_slope(const Solution &solution, Complex mu) {
  const auto known = solution.points.find(mu);
  return known != solution.points.end() && known->second->slope;
}

// The values of mu at which something is above its bound.
struct Excess {
  const char *what;
  double bound;
  Index count = 0;
  double worst = 0;
  Complex where = 0;
  double error = infinity; // of x there

  void record(Complex mu, bool above, double value, double error_of_x) {
    if (above && (count++ == 0 || value > worst)) {
      worst = value;
      where = mu;
      error = error_of_x;
    }
  }

  [[nodiscard]] std::string text(Index all) const {
    return join(what, " is above ", bound, " at ", count, " of ", all,
                " values of mu, and reaches ", worst, " at mu = ", where);
  }
};

class Evaluation {
public:
  Evaluation(const Solution &solution, MuArray mu, const Results &results)
      : solution_(solution), mu_(mu), results_(results),
        team_(solution.threads != 0 ? solution.threads : available_threads()),
        residuals_{"the residual", solution.goal.residual_bound()},
        errors_{results.derivative ? "the estimated error of the derivative"
                                   : "the estimated error of x",
                solution.goal.error_tolerance},
        outputs_{results.derivative ? "the estimated error of an output's derivative"
                                    : "the estimated error of an output",
                 solution.goal.error_tolerance},
        slopes_{"the residual of the derivative", std::sqrt(solution.goal.tolerance)} {}

  void run(Index first, Index count) {
    // User functions run on the calling thread.
    std::vector<Point> points(count);
    for (Index i = 0; i < count; ++i) {
      prepare(points[i], first + i);
    }
    {
      const Index rank = std::ranges::max(solution_.pieces, {}, &Piece::rank).rank;
      const BlasThreads serial;
      team_.deal(count, count * work_of_fit(rank), [&](Index i, int) { fit(points[i]); });
    }
    for (const Point &point : points) {
      record(point);
    }
    if (results_.x != nullptr) {
      write_x(points);
    }
  }

  [[nodiscard]] Outcome outcome() const;
  [[nodiscard]] int threads() const { return team_.size(); }

private:
  struct Point {
    Index place;
    Coefficients values;
    Coefficients slopes;
    const PointValue *known = nullptr;
    bool recalled = false; // from the solution's coordinates
    Index piece = 0;
    Fit fit;                        // of the derivative, if that is asked for
    std::vector<double> norms_of_x; // beside the derivative of a black box

    [[nodiscard]] const Accuracy &accuracy() const {
      return known != nullptr ? known->accuracy : fit.accuracy;
    }
  };

  void prepare(Point &point, Index place) {
    const Complex mu = mu_[place];
    point.place = place;
    const auto known = solution_.points.find(mu);
    if (known != solution_.points.end() && !results_.derivative && solution_.coordinates &&
        (results_.norms != nullptr || (results_.x != nullptr && !solution_.outputs))) {
      point.fit.accuracy = known->second->accuracy;
      point.recalled = true;
      return;
    }
    if (known != solution_.points.end() && !results_.derivative &&
        (known->second->direct || solution_.outputs || results_.x == nullptr)) {
      point.known = known->second.get();
      return;
    }
    const Formulas &formulas = *solution_.formulas;
    const bool isolated = formulas.misfit && is_isolated(*formulas.misfit, mu);
    if (results_.derivative && !isolated && has_direct_slope(solution_, mu)) {
      point.known = known->second->slope.get();
      point.norms_of_x = known->second->accuracy.norms;
      return;
    }
    point.values = formulas.at(mu);
    if (results_.derivative) {
      point.slopes = formulas.derivative_at(mu);
    }
    if (results_.derivative && isolated) {
      std::ranges::fill(point.slopes.terms, not_a_number);
      undefined_ =
          join("the black box is known at mu = ", mu, " but not beside it, so the derivative ",
               "is NaN there. Solve for an interval around it");
    }
    if (undefined_.empty() && !(point.values.finite() && point.slopes.finite())) {
      const bool slope = point.values.finite();
      undefined_ = join(slope ? "the derivative of " : "", "the coefficient \"",
                        formulas.first_not_finite(slope ? point.slopes : point.values),
                        slope ? "\" does not exist at mu = " : "\" is not finite at mu = ", mu,
                        ", so the result is NaN there");
    }
  }

  void fit(Point &point) const {
    if (point.known != nullptr) {
      return;
    }
    const Complex mu = mu_[point.place];
    if (results_.derivative) {
      std::tie(point.fit, point.piece) = solution_.derivative(mu, point.values, point.slopes);
      if (solution_.formulas->misfit) {
        point.norms_of_x = solution_.fit(mu, point.values).first.accuracy.norms;
      }
      return;
    }
    if (point.recalled) {
      point.fit.y = solution_.coordinates(mu);
    } else {
      std::tie(point.fit, point.piece) = solution_.fit(mu, point.values);
    }
    const Fitter fitter = solution_.fitter(point.piece, true);
    if (results_.output_errors != nullptr && !solution_.declared) {
      point.fit = fitter.fit(mu, point.values, !point.fit.galerkin);
    }
    if (results_.norms != nullptr) {
      point.fit.accuracy.norms = norms_of(fitter.model, point.fit.y);
    }
  }

  void record(const Point &point);
  void write_x(std::span<const Point> points);

  const Solution &solution_;
  MuArray mu_;
  Results results_;
  Team team_;
  Excess residuals_, errors_, outputs_, slopes_;
  double noise_ = 0; // the largest error among the outputs that miss their bound
  bool beyond_noise_ = false;
  bool unestimated_ = false;
  std::string undefined_;
  std::optional<Complex> unchecked_; // the first mu at which a black box is not known
};

void Evaluation::record(const Point &point) {
  const Goal &goal = solution_.goal;
  const Complex mu = mu_[point.place];
  const std::optional<Misfit> &misfit = solution_.formulas->misfit;
  const std::vector<double> &norms =
      results_.derivative ? point.norms_of_x : point.accuracy().norms;
  const Accuracy counted =
      misfit ? with_misfit(point.accuracy(), euclidean_norm(norms), *misfit, mu, goal) : Accuracy{};
  const Accuracy &accuracy = misfit ? counted : point.accuracy();
  if (misfit && !unchecked_ && !misfit->covers(mu)) {
    unchecked_ = mu;
  }
  const Index columns = solution_.columns;
  for (Index j = 0; j < columns; ++j) {
    const Index place = point.place * columns + j;
    if (results_.residuals != nullptr) {
      results_.residuals[place] = accuracy.residuals[j].total();
    }
    if (results_.norms != nullptr) {
      results_.norms[place] = accuracy.norms[j];
    }
    if (results_.errors != nullptr) {
      results_.errors[place] = accuracy.errors.empty() ? infinity : accuracy.errors[j].total();
    }
  }
  // What the goal has not promised is still never silently wrong.
  Shortfall shortfall = goal.assess_without_slope(accuracy);
  if (!goal.bounds_x && !(solution_.outputs && solution_.declared) && !accuracy.errors.empty()) {
    shortfall.error = accuracy.worst_error() / goal.error_tolerance;
  }
  const double error = accuracy.worst_error();
  unestimated_ = unestimated_ || accuracy.errors.empty();
  const double residual = accuracy.worst_residual();
  residuals_.record(mu, !results_.derivative && shortfall.residual > 1, residual, error);
  errors_.record(mu, shortfall.error > 1, error, error);
  slopes_.record(mu, results_.derivative && residual > slopes_.bound, residual, error);

  const Index count = solution_.output_count() * columns;
  double worst = 0;
  for (Index place = 0; place < count; ++place) {
    double relative = infinity;
    if (!accuracy.output_errors.empty()) {
      const double absolute = accuracy.output_errors[place].total();
      relative = ratio(absolute, goal.output_size(accuracy, place));
      if (goal.output_shortfall(accuracy, place) > 1) {
        worst = std::max(worst, relative);
        noise_ = std::max(noise_, absolute);
        beyond_noise_ = beyond_noise_ || !goal.is_noise(accuracy, place);
      }
    }
    if (results_.output_errors != nullptr) {
      results_.output_errors[point.place * count + place] = relative;
    }
  }
  outputs_.record(mu, solution_.declared && worst > 0, worst, error);
}

void Evaluation::write_x(std::span<const Point> points) {
  const Index rows = solution_.distribution.rows;
  const Index columns = solution_.columns;
  const auto start = [&](const Point &point, Index j) {
    return results_.x + (point.place * columns + j) * rows * width(results_.complex);
  };
  std::map<Index, std::vector<const Point *>> by_span;
  for (const Point &point : points) {
    const bool as_outputs = solution_.outputs && ((solution_.declared && !results_.derivative) ||
                                                  point.known != nullptr);
    if (as_outputs) {
      convert(reinterpret_cast<const double *>(point.accuracy().outputs.all().data()), true,
              rows * columns, start(point, 0), results_.complex);
    } else if (point.known != nullptr) {
      for (Index j = 0; j < columns; ++j) {
        const VectorView x = point.known->x.column(j);
        convert(x.data, x.complex, rows, start(point, j), results_.complex);
      }
    } else {
      by_span[solution_.pieces[point.piece].basis].push_back(&point);
    }
  }
  for (const auto &[span, members] : by_span) {
    Index rank = 0;
    for (const Point *point : members) {
      rank = std::max(rank, point->fit.y.rows());
    }
    SmallMatrix y(rank, std::ssize(members) * columns);
    std::vector<StridedColumn> targets;
    for (const Point *point : members) {
      y.assign(0, std::ssize(targets), point->fit.y);
      for (Index j = 0; j < columns; ++j) {
        targets.push_back({start(*point, j)});
      }
    }
    multiply_in_tiles(solution_.spans[span].vectors.addresses(), y, targets, results_.complex,
                      team_);
  }
}

Outcome Evaluation::outcome() const {
  constexpr const char *advice =
      ". If these values were no targets, add them and solve again; if they were, solve said why";
  if (!undefined_.empty()) {
    return {INFGMRES_WARNING_COEFFICIENT, undefined_};
  }
  if (unchecked_) {
    return {INFGMRES_WARNING_MISFIT, join("the black box was not checked at mu = ", *unchecked_,
                                          ", so the residual and the error there are not known. "
                                          "Add it to the targets and solve again")};
  }
  if (residuals_.count > 0) {
    const bool known = is_finite(residuals_.error);
    return {INFGMRES_WARNING_RESIDUAL,
            join(residuals_.text(mu_.count), ", where the error of x is ",
                 known ? join("about ", residuals_.error) : "not known", advice)};
  }
  for (const Excess *excess : {&errors_, &outputs_, &slopes_}) {
    if (results_.derivative && excess->count > 0 && (excess != &slopes_ || unestimated_)) {
      return {slopes_.count > 0 ? INFGMRES_WARNING_RESIDUAL : INFGMRES_WARNING_ACCURACY,
              join(excess->text(mu_.count), ". Solve for these values with derivative=1")};
    }
  }
  if (errors_.count > 0) {
    return {INFGMRES_WARNING_ACCURACY,
            join(errors_.text(mu_.count),
                 solution_.goal.bounds_x ? advice : ". For x itself, solve with goal=all")};
  }
  if (outputs_.count > 0) {
    return {INFGMRES_WARNING_ACCURACY,
            join(outputs_.text(mu_.count),
                 beyond_noise_ ? advice
                               : join(". The errors are rounding errors of at most ", noise_,
                                      ": if that is small enough, set output_floor to it, and if "
                                      "not, solve for these values with direct=always"))};
  }
  if (unestimated_ && (results_.errors != nullptr || results_.output_errors != nullptr)) {
    return {INFGMRES_WARNING_ACCURACY,
            "there is no error estimate, since the solution comes from iterate, from a solve that "
            "was cut short, or from a file of format 1: call infgmres_solver_solve to get one"};
  }
  return {};
}

} // namespace

Outcome Solution::evaluate(MuArray mu, const Results &results) const {
  bool needs_spans = false;
  for (Index i = 0; results.derivative && i < mu.count; ++i) {
    needs_spans = needs_spans || !has_direct_slope(*this, mu[i]);
  }
  if (const Solution &other = needs_spans ? whole() : serving(mu); &other != this) {
    return other.evaluate(mu, results);
  }
  if (results.x != nullptr && !results.complex) {
    check_real(*this, results.derivative, mu);
  }
  Evaluation evaluation(*this, mu, results);
  const Index batch = std::max<Index>(batch_columns / columns, evaluation.threads());
  for (Index first = 0; first < mu.count; first += batch) {
    evaluation.run(first, std::min(batch, mu.count - first));
  }
  return evaluation.outcome();
}

} // namespace infgmres
