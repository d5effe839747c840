#include "inner/inverse.hpp"

#include "linalg/norms.hpp"

namespace infgmres {
namespace {

// An iteration that misses its tolerance below this has met rounding errors, not an obstacle.
constexpr double plausible_floor = 1e-7;
// An inner solve that leaves more of its right-hand side than this is of no use.
constexpr double useless_residual = 0.5;
// A callback that does this much better than a loose tolerance is a direct solver.
constexpr double far_better = 1e-5;

} // namespace

std::vector<InnerResult> Inverse::apply(Block &block, const InnerDemand &demand) {
  const Index count = block.columns();
  std::vector<InnerResult> results(count);
  std::vector<double> lengths(count);
  std::vector<double> units(count);
  for (Index j = 0; j < count; ++j) {
    const double length = lengths[j] = norm(block.view(j), space_.machine);
    if (!is_finite(length)) {
      fail(INFGMRES_ERROR_COEFFICIENT, "a step at the center ", center_,
           " overflowed: the coefficients or their Taylor series are too large");
    }
    // Should an iteration have passed for accurate by luck, it is held to that.
    const double bound = callback_is_accurate_ == true ? 1e-10 : demand.bound;
    results[j].allowed = demand.relative ? std::min(bound, demand.bound) * length : demand.bound;
    results[j].tolerance = std::min(results[j].allowed / length, 1 / epsilon);
    units[j] = factored() && length > 0 ? working_unit(length) : length;
    block.scale(j, std::isnormal(length) ? 1 / units[j] : 0);
  }
  Index done = 0;
  if (callback_.solve_block != nullptr && count > 1) {
    solve_by_block_callback(block, lengths, results);
    done = count;
  }
  for (; done < count && !factored(); done += factored() ? 0 : 1) {
    if (std::isnormal(lengths[done])) {
      iterate(block, done, demand.identity_allowed, results[done]);
    }
  }
  if (done < count && transposed_ != nullptr) {
    direct_->solve_transposed(block.column(done), block.column(done), count - done,
                              block.complex());
  } else if (done < count) {
    direct_->solve(block.column(done), block.column(done), count - done, block.complex());
  }
  for (Index j = 0; j < count; ++j) {
    if (std::isnormal(lengths[j])) {
      block.scale(j, units[j]);
      results[j].kind = j < done ? results[j].kind : kind_;
      results[j].reached = j < done ? results[j].reached * lengths[j] : not_a_number;
    }
  }
  return results;
}

// Solves for a column of length 1, unless multigrid gives way to a factorization.
void Inverse::iterate(Block &block, Index column, bool identity_allowed, InnerResult &result) {
  rhs_.assign(block.view(column), block.complex());
  result_.assign(rhs_, rhs_.complex());
  if (identity_allowed) {
    space_.operators.add_combination(f_, -1, alone(rhs_), result_.data());
    result.reached = norm(result_, space_.machine);
    if (result.reached <= result.tolerance) {
      result.kind = InnerKind::identity;
      return;
    }
  }
  accept(solve_weighted(result.tolerance), block, column, result);
}

// A real solver gets the two parts of each complex vector as columns.
void Inverse::solve_by_block_callback(Block &block, std::span<const double> lengths,
                                      std::span<InnerResult> results) {
  const Index parts = block.complex() == complex_ ? 1 : 2;
  const Index columns = parts * block.columns();
  Communicator &communicator = space_.machine.communicator;
  if (parts == 2) {
    split_.reshape(block.rows(), columns, false, communicator);
    for (Index j = 0; j < columns; ++j) {
      extract_part(block.view(j / 2), static_cast<int>(j % 2), part_);
      std::copy_n(part_.data(), block.rows(), split_.column(j));
    }
  }
  answers_.reshape(block.rows(), columns, complex_, communicator);
  const double tolerance = std::ranges::min(results, {}, &InnerResult::tolerance).tolerance;
  Index iterations = 0;
  call_inner_callback(center_, {answers_.column(0), answers_.column(columns)}, communicator,
                      [&](const double *sigma) {
                        return callback_.solve_block(callback_.block_context, sigma, tolerance,
                                                     columns, (parts == 2 ? split_ : block).data(),
                                                     answers_.data(), &iterations,
                                                     complex_ ? INFGMRES_COMPLEX : 0);
                      });
  iterations = std::clamp<Index>(iterations, 0, Index{1} << 40);
  iterations_ += iterations;
  for (Index j = 0; j < block.columns(); ++j) {
    rhs_.assign(block.view(j), block.complex());
    result_.assign(answers_.view(parts * j), block.complex());
    if (parts == 2) {
      insert_part(answers_.view(2 * j + 1), 1, result_);
    }
    weighted_.assign(rhs_, rhs_.complex());
    space_.operators.add_combination(f_, -1, alone(result_), weighted_.data());
    const double residual = norm(weighted_, space_.machine);
    if (std::isnormal(lengths[j])) {
      accept({iterations / block.columns(), residual}, block, j, results[j]);
    }
  }
}

// Judges the latest result, and makes it that column.
void Inverse::accept(const InnerReport &report, Block &block, Index column, InnerResult &result) {
  result.kind = kind_;
  result.iterations = report.iterations;
  result.reached = report.residual;
  if (report.residual > std::max(result.tolerance, plausible_floor) && give_up_multigrid()) {
    return;
  }
  if (!(report.residual <= std::max(2 * result.tolerance, useless_residual)) &&
      !(has_callback() && residual_in_even_rows() <= useless_residual)) {
    fail(INFGMRES_ERROR_INNER_SOLVER, "the inner solver (", name_of(kind_),
         ") does not converge at the center ", center_, ": its relative residual is ",
         report.residual, " after ", report.iterations, " iterations, where ", result.tolerance,
         " was needed");
  }
  if (has_callback() && !callback_is_accurate_ && result.tolerance > plausible_floor / far_better) {
    const double bound = far_better * std::min(result.tolerance, 1.0);
    callback_is_accurate_ = report.residual <= bound || residual_in_even_rows() <= bound;
  }
  std::copy_n(result_.data(), result_.doubles(), block.column(column));
}

// Of the latest solve. In odd units, the rounding errors of the large rows alone can exceed b.
double Inverse::residual_in_even_rows() {
  if (!space_.problem.assembled()) {
    return infinity;
  }
  const Buffer<double> &weights = space_.scaling.units().rows;
  const auto length = [&] {
    scale_rows(weighted_.data(), weighted_.complex(), weights);
    return norm(weighted_, space_.machine);
  };
  weighted_.assign(rhs_, rhs_.complex());
  const double of_rhs = length();
  weighted_.assign(rhs_, rhs_.complex());
  space_.operators.add_combination(f_, -1, alone(result_), weighted_.data());
  return length() / of_rhs;
}

// The built-in iterations work on W A.
InnerReport Inverse::solve_weighted(double tolerance) {
  if (has_callback() || space_.scaling.row_weights().empty()) {
    return solve_by_parts(rhs_, tolerance);
  }
  weighted_.assign(rhs_, rhs_.complex());
  scale_rows(weighted_.data(), rhs_.complex(), space_.scaling.row_weights());
  const double length = norm(weighted_, space_.machine);
  scale(weighted_, 1 / length);
  const InnerReport report = solve_by_parts(weighted_, tolerance);
  scale(result_, length);
  return report;
}

// A real solver takes the two parts of a complex vector in turn.
InnerReport Inverse::solve_by_parts(const Vector &rhs, double tolerance) {
  const auto solve_once = [&](const Vector &from, Vector &to) {
    const InnerReport report = iterative_->solve(from.data(), to.data(), tolerance);
    iterations_ += report.iterations;
    return report;
  };
  if (rhs.complex() == complex_) {
    return solve_once(rhs, result_);
  }
  InnerReport both{0, 0};
  for (const int part : {0, 1}) {
    extract_part(rhs, part, part_);
    part_result_.set_zero(rhs.rows(), false);
    const double length = norm(part_, space_.machine);
    if (std::isnormal(length)) {
      scale(part_, 1 / length);
      const InnerReport report = solve_once(part_, part_result_);
      scale(part_result_, length);
      both = {both.iterations + report.iterations,
              std::hypot(both.residual, length * report.residual)};
    }
    insert_part(part_result_, part, result_);
  }
  return both;
}

} // namespace infgmres
