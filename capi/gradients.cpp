// What the option adjoint makes possible.
#include "adjoint/gradient.hpp"
#include "adjoint/sensitivity.hpp"
#include "boundary.hpp"

using namespace infgmres;
using namespace infgmres::capi;

namespace {

const Adjoint &adjoint_in(const infgmres_solution *solution) {
  return adjoint_of(required("solution", solution)->core);
}

// Takes the flags of mu, and those that are allowed beside them.
Weights checked_weights(const Adjoint &adjoint, Index count, const double *mu,
                        const double *weights, int flags, int allowed) {
  const MuArray points = checked_mu("mu", count, mu, flags & ~allowed);
  const Index each = adjoint.x.output_count() * adjoint.x.columns;
  check_extent("weights", each, count);
  check_finite("weights", required("weights", weights, count), each * count, true);
  return {points, as<Complex>(weights)};
}

} // namespace

int infgmres_solution_adjoint(const infgmres_solution *solution, infgmres_solution **adjoint) {
  return guarded(__func__, [&] {
    infgmres_solution *&result = cleared("adjoint", adjoint);
    result = new infgmres_solution{adjoint_in(solution).w};
  });
}

int infgmres_solution_sensitivity(const infgmres_solution *solution, const char *constant,
                                  int64_t count, const double *mu, double *values, int flags) {
  return guarded(__func__, [&] {
    const Adjoint &adjoint = adjoint_in(solution);
    const MuArray points = checked_mu("mu", count, mu, flags);
    return sensitivity(adjoint, required("constant", constant), points,
                       as<Complex>(required("values", values, count)));
  });
}

int infgmres_solution_gradient(const infgmres_solution *solution, int64_t term, int64_t count,
                               const double *mu, const double *weights, const int64_t *offsets,
                               const int64_t *indices, double *gradient, int flags) {
  return guarded(__func__, [&] {
    const Adjoint &adjoint = adjoint_in(solution);
    const Weights given =
        checked_weights(adjoint, count, mu, weights, flags, INFGMRES_CSC | INFGMRES_ONE_BASED);
    const Index base = base_of(flags);
    const Index place = checked_term(term, base, std::ssize(adjoint.x.formulas->terms));
    const Index n = adjoint.x.distribution.rows;
    required("gradient", gradient, checked_pattern(n, n, offsets, indices, base));
    return term_gradient(adjoint, place, given,
                         {offsets, indices, base, (flags & INFGMRES_CSC) != 0},
                         as<Complex>(gradient));
  });
}

int infgmres_solution_rhs_gradient(const infgmres_solution *solution, int64_t term, int64_t count,
                                   const double *mu, const double *weights, double *gradient,
                                   int flags) {
  return guarded(__func__, [&] {
    const Adjoint &adjoint = adjoint_in(solution);
    const Weights given = checked_weights(adjoint, count, mu, weights, flags, INFGMRES_ONE_BASED);
    const Index place = checked_term(term, base_of(flags), std::ssize(adjoint.x.formulas->loads));
    return rhs_gradient(adjoint, place, given, as<Complex>(required("gradient", gradient)));
  });
}
