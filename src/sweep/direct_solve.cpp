#include "sweep/direct_solve.hpp"

#include "linalg/sparse_rows.hpp"
#include "linalg/wide_sum.hpp"

namespace infgmres {
namespace {

constexpr int most_corrections = 12;
constexpr double iterative_tolerance = 1e-5;

constexpr Index least_rows_for_working_precision = 1000;

constexpr double rounding_margin = 10; // over a sample of the rounding errors

// An output vanishes if rounding the entries of A would change it by this part of itself, and it is
// also tiny beside |c| |x|. Where A is nearly singular, rounding changes all of x like that, so the
// output must be far more sensitive than x.
constexpr double vanishing_sensitivity = 0.02;
constexpr double vanishing_size = 1e-9;
constexpr double vanishing_contrast = 100;

// A sample of the relative rounding error of the k-th coefficient, which takes several operations.
double coefficient_error(Complex value, Index k) {
  return value == 1.0 || value == -1.0 ? 0 : (k % 2 == 0 ? 2 : -2) * epsilon;
}

// Solves A x = b or, given x, A x' = b' - A' x. That x is the sum of several blocks of columns, so
// that it can have more digits than one block holds.
class Refinement {
public:
  Refinement(Builder &builder, const Coefficients &values, TallMatrix given = {})
      : builder_(builder), space_(builder.space), problem_(space_.problem), values_(values),
        given_(std::move(given)), of_rhs_(given_.columns() > 0 ? *values.slopes : values),
        columns_(problem_.columns()), goal_(builder.goal()) {
    b_ = sums_of_residuals(problem_, given_.columns(), columns_);
    SmallMatrix sum_of_blocks(given_.columns(), columns_);
    for (Index i = 0; i < given_.columns(); ++i) {
      sum_of_blocks(i, i % columns_) = 1;
    }
    for (Index j = 0; j < columns_; ++j) {
      add_residual(b_, j, 1, of_rhs_, sum_of_blocks, j);
    }
  }

  // Returns what the log is to say of each column.
  std::vector<InnerResult> start() {
    space_.form(b_, given_, builder_.inverse.complex());
    rhs_norms_ = norms(space_.rhs, 0);
    std::vector<InnerResult> solves =
        builder_.inverse.apply(space_.rhs, {iterative_tolerance, true});
    space_.reshape(x_, columns_, space_.rhs.complex());
    std::copy(space_.rhs.column(0), space_.rhs.column(columns_), x_.data());
    return solves;
  }

  // Leaves the correction in the workspace's rhs.
  PointValue measure(bool wide);

  void correct() {
    std::transform(x_.column(0), x_.column(columns_), space_.rhs.data(), x_.data(), std::plus());
  }

  // After measure, the correction can follow it as a second block.
  [[nodiscard]] TallMatrix x(bool with_correction = false) const {
    TallMatrix copy(x_.rows(), x_.complex());
    space_.machine.communicator.agree_on([&] {
      for (Index j = 0; j < (with_correction ? 2 : 1) * columns_; ++j) {
        const VectorView column = j < columns_ ? x_.view(j) : space_.rhs.view(j - columns_);
        std::copy_n(column.data, column.doubles(), copy.next_column());
        copy.keep_next_column();
      }
    });
    return copy;
  }

private:
  [[nodiscard]] std::vector<VectorView> views(const Block &block, Index first) const {
    std::vector<VectorView> all;
    for (Index j = first; j < first + columns_; ++j) {
      all.push_back(block.view(j));
    }
    return all;
  }
  [[nodiscard]] std::vector<double> norms(const Block &block, Index first) const {
    std::vector<double> lengths;
    for (const VectorView column : views(block, first)) {
      lengths.push_back(norm(column, space_.machine));
    }
    return lengths;
  }
  [[nodiscard]] SmallMatrix outputs(const Block &block, Index first) const {
    return builder_.outputs().columns.transposed_times(views(block, first), {}, false,
                                                       space_.machine);
  }
  template <class T> void form_wide_residual(Index begin, Index end, Index column);
  void add_rounding_of_loads(Accuracy &accuracy) const;
  void judge_outputs(bool wide, PointValue &result);

  Builder &builder_;
  Workspace &space_;
  const Problem &problem_;
  const Coefficients &values_;
  TallMatrix given_;
  const Coefficients &of_rhs_;
  Index columns_;
  Goal goal_;
  Combination b_;
  std::vector<double> rhs_norms_;
  Block x_;
};

// Some rows of three blocks: b - A x in extended precision, its change by its own rounding and that
// of the coefficients, and a sample of its change by the rounding of the entries of A.
template <class T> void Refinement::form_wide_residual(Index begin, Index end, Index column) {
  struct Row {
    WideSum residual;
    Complex coefficient_noise = 0;
    double summands = 0;
  };
  std::vector<Row> rows(end - begin);
  for (Index i = 0; i < std::ssize(of_rhs_.loads); ++i) {
    const VectorView load = problem_.load(i * columns_ + column);
    const Complex g = of_rhs_.loads[i];
    for (Index row = begin; row < end; ++row) {
      if (const Complex entry = load.complex ? as<Complex>(load.data)[row] : load.data[row];
          entry != 0.0) {
        rows[row - begin].residual.add(g, entry);
        rows[row - begin].coefficient_noise += coefficient_error(g, i) * times(g, entry);
      }
    }
  }
  const auto subtract_term = [&](Index k, Complex f, const auto *x) {
    const Term &term = problem_.terms()[k];
    with_scalar(term.matrix->complex, [&]<class Entry>() {
      const SparseRows<Entry> matrix(*term.matrix);
      term.each_row(begin, end, [&](Index row) {
        WideSum product;
        double sizes = 0;
        matrix.each(row, [&](Index j, Entry entry) {
          product.add(entry, x[j]);
          sizes += magnitude(entry) * magnitude(x[j]);
        });
        Row &sums = rows[row - begin];
        sums.summands += magnitude(f) * sizes;
        sums.residual.add(-f, product.real, product.imag);
        sums.coefficient_noise += coefficient_error(f, k) * times(f, product.rounded());
      });
    });
  };
  for (Index k = 0; k < std::ssize(values_.terms); ++k) {
    subtract_term(k, values_.terms[k], as<T>(x_.view(column).data));
    for (Index j = column; j < given_.columns() && of_rhs_.terms[k] != 0.0; j += columns_) {
      with_scalar(given_.complex(), [&]<class Given>() {
        // The result is complex wherever the given x is.
        if constexpr (sizeof(Given) <= sizeof(T)) {
          subtract_term(k, of_rhs_.terms[k], as<Given>(given_.column(j).data));
        }
      });
    }
  }
  for (Index row = begin; row < end; ++row) {
    const auto write = [&](Index block, Complex value) {
      as<T>(space_.rhs.column(block * columns_ + column))[row] = narrow<T>(value);
    };
    const Row &sums = rows[row - begin];
    const double entry_noise = epsilon * sums.summands * random_number(row, 3);
    write(0, sums.residual.rounded());
    // Refinement can settle on the rounding errors of its residual, and then no correction shows
    // them.
    write(1, sums.coefficient_noise + WideSum::rounding * entry_noise);
    write(2, entry_noise);
  }
}

PointValue Refinement::measure(bool wide) {
  Block &r = space_.rhs;
  PointValue result{true, {}, {}};
  Accuracy &accuracy = result.accuracy;
  accuracy.norms = norms(x_, 0);
  accuracy.blanks.assign(columns_, 1);
  if (wide) {
    space_.reshape(r, 3 * columns_, x_.complex());
    const auto form_rows = [&](Index begin, Index end, int) {
      with_scalar(x_.complex(), [&]<class T>() {
        for (Index row = begin; row < end; row += Operators::chunk_rows) {
          for (Index column = 0; column < columns_; ++column) {
            form_wide_residual<T>(row, std::min(row + Operators::chunk_rows, end), column);
          }
        }
      });
    };
    space_.machine.team.split(r.rows(), 8 * problem_.stored_entries(), form_rows);
  } else {
    space_.form(b_, given_, x_.complex());
    space_.operators.add_combination(values_.terms, -1,
                                     space_.interleave(views(x_, 0), space_.scratch), r.data());
  }
  const auto estimates = [&](const std::vector<double> &units) {
    const std::vector<double> misfits = norms(r, 0);
    const std::vector<double> floors = wide ? norms(r, columns_) : std::vector<double>(columns_);
    std::vector<Estimate> all;
    all.reserve(columns_);
    for (Index j = 0; j < columns_; ++j) {
      all.push_back({ratio(misfits[j], units[j]),
                     rhs_norms_[j] == 0 ? 0 : ratio(floors[j], units[j]) + epsilon / 2});
    }
    return all;
  };
  accuracy.residuals = estimates(rhs_norms_);
  // Rounding x alone leaves about this residual, which is then no sign of a wrong x.
  const std::vector<double> unavoidable =
      wide ? norms(r, 2 * columns_) : std::vector<double>(columns_);
  for (Index j = 0; j < columns_; ++j) {
    Estimate &residual = accuracy.residuals[j];
    if (residual.misfit <= rounding_margin * unavoidable[j] / rhs_norms_[j]) {
      residual = {0, residual.total()};
    }
  }
  if (is_finite(accuracy.worst_residual())) {
    builder_.inverse.apply(r, {iterative_tolerance, true});
  }
  accuracy.errors = estimates(accuracy.norms);
  if (!wide && problem_.loads() > columns_) {
    add_rounding_of_loads(accuracy);
  }
  judge_outputs(wide, result);
  return result;
}

// A residual in working precision starts from the same rounded b, and cannot show that its terms
// have cancelled.
void Refinement::add_rounding_of_loads(Accuracy &accuracy) const {
  for (Index load = 0; load < problem_.loads(); ++load) {
    const Index j = load % columns_;
    const double summand =
        std::abs(of_rhs_.loads[load / columns_]) * norm(problem_.load(load), space_.machine);
    const double share = rhs_norms_[j] > 0 ? epsilon * summand / rhs_norms_[j] : 0;
    accuracy.residuals[j].floor += share;
    accuracy.errors[j].floor += share;
  }
}

void Refinement::judge_outputs(bool wide, PointValue &result) {
  Accuracy &accuracy = result.accuracy;
  const SparseColumns &c = builder_.outputs().columns;
  const Index count = c.columns();
  accuracy.outputs = outputs(x_, 0);
  const SmallMatrix changes = outputs(space_.rhs, 0);
  const SmallMatrix none(count, columns_);
  const SmallMatrix floors = wide ? outputs(space_.rhs, columns_) : none;
  const SmallMatrix sensitivities = wide ? outputs(space_.rhs, 2 * columns_) : none;
  std::vector<double> summands(count * columns_);
  for (Index place = 0; place < count * columns_; ++place) {
    const double *x = x_.column(place / count);
    c.each(place % count, [&](Index row, Complex value) {
      summands[place] +=
          magnitude(value) * (x_.complex() ? magnitude(as<Complex>(x)[row]) : std::abs(x[row]));
    });
  }
  space_.machine.communicator.sum(std::span(summands));

  const std::vector<double> of_x = norms(space_.rhs, wide ? 2 * columns_ : 0);
  accuracy.vanishing.assign(count * columns_, 0);
  for (Index place = 0; place < count * columns_; ++place) {
    const double size = std::abs(accuracy.outputs.all()[place]);
    const double cancellation = epsilon * summands[place];
    accuracy.output_errors.push_back(
        {std::abs(changes.all()[place]), std::abs(floors.all()[place]) + cancellation});
    const double whole = goal_.output_norms[place % count] * accuracy.norms[place / count];
    const double least_change =
        std::max(vanishing_sensitivity,
                 vanishing_contrast * ratio(of_x[place / count], accuracy.norms[place / count]));
    const bool vanishes =
        wide && size <= vanishing_size * whole &&
        least_change * size <= std::abs(sensitivities.all()[place]) + cancellation;
    accuracy.vanishing[place] = static_cast<char>(vanishes);
  }
}

// The best of the refined values, after a start.
PointValue refine(Refinement &refinement, Builder &builder, const Goal &goal, bool test_outputs,
                  TallMatrix *with_correction = nullptr) {
  const Problem &problem = builder.space.problem;
  const bool can_be_wide = problem.assembled() && builder.inverse.traits().accurate;
  bool wide = can_be_wide && (test_outputs || !may_trust_working_precision(builder));
  std::optional<PointValue> best;
  Shortfall least;
  for (int corrections = 0; corrections <= most_corrections; ++corrections) {
    PointValue result = refinement.measure(wide);
    const Shortfall shortfall = goal.assess(result.accuracy);
    const bool trusted = wide || !can_be_wide || shortfall.worst() < working_precision_margin;
    const bool halved = !best || shortfall.residual < least.residual / 2 ||
                        shortfall.error < least.error / 2 || shortfall.output < least.output / 2;
    if (trusted && (!best || shortfall.worst() < least.worst())) {
      result.x = refinement.x();
      if (with_correction != nullptr) {
        *with_correction = refinement.x(true);
      }
      best = std::move(result);
      least = shortfall;
    }
    if (trusted && shortfall.met()) {
      break;
    }
    if (!is_finite(shortfall.error) || !halved) {
      // Unless only the residual is left, the factors may be to blame.
      if (best && (least.error <= 1 || !builder.inverse.stabilize() ||
                   builder.inverse.center() == nullptr)) {
        break;
      }
      refinement.start();
    } else {
      refinement.correct();
    }
    wide = can_be_wide;
  }
  return std::move(*best);
}

PointValue solve_directly(Builder &builder, const Coefficients &values, bool test_outputs) {
  Goal goal = builder.goal();
  builder.log.reserve(builder.space.problem.columns());
  Refinement refinement(builder, values);
  const std::vector<InnerResult> solves = refinement.start();
  const Complex mu = *builder.inverse.center();
  TallMatrix exact;
  PointValue value =
      refine(refinement, builder, goal, test_outputs, values.slopes ? &exact : nullptr);
  if (values.slopes && is_finite(value.accuracy.worst_error()) &&
      builder.inverse.center() != nullptr) {
    goal.bounds_residual = false;
    Refinement of_slope(builder, values, std::move(exact));
    of_slope.start();
    value.set_slope(refine(of_slope, builder, goal, test_outputs));
  }
  builder.log.add(INFGMRES_STEP_DIRECT, mu, solves);
  return value;
}

// No step follows a direct solve, so it does not count what steps could cure.
bool is_better(Shortfall one, Shortfall other) {
  one.curable = other.curable = 0;
  return one.better_than(other);
}

} // namespace

bool may_trust_working_precision(const Builder &builder) {
  return builder.options.tolerance >= 1e-13 &&
         builder.space.problem.rows() >= least_rows_for_working_precision;
}

DirectAttempt attempt_directly(Builder &builder, Complex mu, DirectReason reason) {
  DirectAttempt attempt{mu, {}, {}};
  const Coefficients values = builder.coefficients({&mu, 1}).front();
  if (values.finite()) {
    attempt.conditioning = builder.set_up(mu);
    if (attempt.conditioning != Conditioning::singular) {
      try {
        attempt.solution = solve_directly(builder, values, reason == DirectReason::zero_outputs);
      } catch (const Error &error) {
        // A callback cannot say that A is singular. What a basis has found there still stands.
        if (error.status() != INFGMRES_ERROR_INNER_SOLVER || reason == DirectReason::requested) {
          throw;
        }
      }
    }
  }
  return attempt;
}

void record_attempt(DirectAttempt attempt, bool keep, Builder &builder, TargetTable &table,
                    Centers &centers) {
  const Index position = table.position(attempt.mu);
  if (attempt.conditioning) {
    centers.note(attempt.mu, *attempt.conditioning);
  } else {
    table.give_up(position, Verdict::undefined);
  }
  if (!attempt.solution || !keep) {
    return;
  }
  PointValue &value = *attempt.solution;
  Finding finding(value.accuracy, builder.goal());
  if (is_finite(finding.size) && !is_better(table[position].finding.shortfall, finding.shortfall)) {
    if (!builder.options.keeps_vectors()) {
      value = value.without_x();
      builder.archive.note_lack_of_vectors();
    }
    builder.archive.add_direct(attempt.mu, std::make_shared<PointValue>(std::move(value)));
  } else {
    finding = table[position].finding;
  }
  table.settle(position, finding,
               builder.inverse.traits().accurate ? Verdict::rounding_floor : Verdict::stalled);
}

} // namespace infgmres
