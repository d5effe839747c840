#include "sweep/inverse.hpp"

#include "linalg/norms.hpp"

namespace infgmres {
namespace {

// An iteration that misses its tolerance below this has met rounding errors, not an obstacle.
constexpr double plausible_floor = 1e-7;
// An inner solve that leaves more of its right-hand side than this is of no use.
constexpr double useless_residual = 0.5;

} // namespace

void Inverse::reserve() {
  weighted_.reshape(space_.problem.rows(), true);
  part_.reshape(space_.problem.rows(), false);
  part_result_.reshape(space_.problem.rows(), false);
}

InnerResult Inverse::apply(Vector &rhs, Vector &z, const InnerDemand &demand) {
  const double length = norm(rhs, space_.machine);
  if (!is_finite(length)) {
    fail(INFGMRES_ERROR_COEFFICIENT, "a step at the center ", choice_.center(),
         " overflowed: the coefficients or their Taylor series are too large");
  }
  InnerResult result;
  result.allowed = demand.relative ? demand.bound * length : demand.bound;
  result.tolerance = std::min(result.allowed / length, 1 / epsilon);
  if (!std::isnormal(length)) {
    z.set_zero(rhs.rows(), rhs.complex());
    return result;
  }
  z.reshape(rhs.rows(), rhs.complex());
  const double unit = choice_.exact() ? working_unit(length) : length;
  scale(rhs, 1 / unit);

  InnerReport report{0, infinity};
  if (demand.identity_allowed && !choice_.exact()) {
    report.residual = identity_residual(rhs, z);
  }
  if (report.residual <= result.tolerance) {
    result.kind = InnerKind::identity;
    z.assign(rhs, rhs.complex());
  } else {
    report = solve(rhs, z, result.tolerance);
    if (report.residual > std::max(result.tolerance, plausible_floor) && choice_.fall_back()) {
      report = {report.iterations, solve(rhs, z, result.tolerance).residual};
    }
    result.kind = choice_.kind();
    if (!choice_.exact() &&
        !(report.residual <= std::max(2 * result.tolerance, useless_residual))) {
      fail(INFGMRES_ERROR_INNER_SOLVER, "the inner solver (", name_of(choice_.kind()),
           ") does not converge at the center ", choice_.center(), ": its relative residual is ",
           report.residual, " after ", report.iterations, " iterations, where ", result.tolerance,
           " was needed");
    }
  }
  scale(z, unit);
  result.iterations = report.iterations;
  result.reached = report.residual * length;
  return result;
}

double Inverse::identity_residual(const Vector &rhs, Vector &scratch) {
  scratch.assign(rhs, rhs.complex());
  space_.operators.add_combination(choice_.coefficients(), -1, rhs.data(), scratch.data(),
                                   rhs.complex());
  return norm(scratch, space_.machine);
}

InnerReport Inverse::solve(const Vector &rhs, Vector &z, double tolerance) {
  if (!choice_.weighted() || choice_.weights().empty()) {
    return solve_matching(rhs, z, tolerance);
  }
  weighted_.assign(rhs, rhs.complex());
  scale_rows(weighted_.data(), rhs.complex(), choice_.weights());
  const double length = norm(weighted_, space_.machine);
  scale(weighted_, 1 / length);
  const InnerReport report = solve_matching(weighted_, z, tolerance);
  scale(z, length);
  return report;
}

InnerReport Inverse::solve_matching(const Vector &rhs, Vector &z, double tolerance) {
  const auto solve_once = [&](const Vector &from, Vector &to) {
    const InnerReport report = choice_.solver()->solve(from.data(), to.data(), tolerance);
    iterations_ += report.iterations;
    return report;
  };
  if (rhs.complex() == choice_.complex()) {
    return solve_once(rhs, z);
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
    insert_part(part_result_, part, z);
  }
  return both;
}

} // namespace infgmres
