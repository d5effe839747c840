// With primes for derivatives in a constant, that of an output is w^T (b' - A' x).
#include "adjoint/sensitivity.hpp"

#include "linalg/blas_threads.hpp"
#include "problem/workspace.hpp"

namespace infgmres {
namespace {

constexpr Index coupling_chunk = 32;
// A sensitivity takes the errors of both x and w, and often in a small part of the model.
constexpr double allowed_excess = 5;

// W^T C_k U and W^T B, each formed when it is first needed.
class Couplings {
public:
  explicit Couplings(Workspace &space) : space_(space) {}

  const SmallMatrix &of_term(const TallMatrix &w, Index term, const TallMatrix &u) {
    return known({&w, &u, term}, u.columns(), [&](Index first, Index count) {
      SmallMatrix coordinates(first + count, count);
      for (Index j = 0; j < count; ++j) {
        coordinates(first + j, j) = -1;
      }
      space_.form({count, 0, {}, {term}, std::move(coordinates)}, u, false);
    });
  }

  const SmallMatrix &of_loads(const TallMatrix &w) {
    return known({&w, nullptr, 0}, space_.problem.loads(), [&](Index first, Index count) {
      space_.form({count, first, identity_matrix(count), {}, {}}, {}, false);
    });
  }

private:
  using Key = std::tuple<const TallMatrix *, const TallMatrix *, Index>;

  template <class Form> const SmallMatrix &known(const Key &key, Index columns, const Form &form) {
    if (const auto found = known_.find(key); found != known_.end()) {
      return found->second;
    }
    const TallMatrix &w = *std::get<0>(key);
    SmallMatrix coupling(w.columns(), columns);
    for (Index first = 0; first < columns; first += coupling_chunk) {
      const Index count = std::min(coupling_chunk, columns - first);
      form(first, count);
      coupling.assign(0, first,
                      transposed(w.left_product(space_.rhs.data(), count, space_.rhs.complex())));
    }
    return known_[key] = std::move(coupling);
  }

  Workspace &space_;
  std::map<Key, SmallMatrix> known_;
};

// W^T (b' - A' U y). Without the loads' slopes, b' is left out.
SmallMatrix tested_change(Couplings &couplings, const CoordinatePair &pair,
                          const Coefficients &slopes, const SmallMatrix &y) {
  const TallMatrix &w = *pair.w.basis;
  SmallMatrix sum(w.columns(), y.columns());
  for (Index k = 0; k < std::ssize(slopes.terms) && y.rows() > 0 && sum.rows() > 0; ++k) {
    if (slopes.terms[k] != 0.0) {
      const SmallMatrix &coupling = couplings.of_term(w, k, *pair.x.basis);
      const BlasThreads serial;
      add_product(-slopes.terms[k], coupling.part(0, sum.rows(), 0, y.rows()), y, sum);
    }
  }
  for (Index i = 0; i < std::ssize(slopes.loads); ++i) {
    if (slopes.loads[i] != 0.0) {
      const std::size_t size = sum.all().size();
      add_multiple(slopes.loads[i], couplings.of_loads(w).all().subspan(i * size, size), sum.all());
    }
  }
  return sum;
}

// a^T b, on the rows of a.
SmallMatrix inner(const SmallMatrix &a, const SmallMatrix &b) {
  const BlasThreads serial;
  return a.rows() == 0 ? SmallMatrix(a.columns(), b.columns())
                       : product(transposed(a), b.top(a.rows()));
}

} // namespace

Outcome sensitivity(const Adjoint &adjoint, std::string_view constant, MuArray mu,
                    Complex *values) {
  if (!adjoint.problem) {
    fail(INFGMRES_ERROR_STATE, "sensitivities need the matrices, which a saved solution does not "
                               "hold: take them before saving, or use gradients");
  }
  const double size_of_constant = std::abs(adjoint.problem->constant(constant));
  const double tolerance = adjoint.x.goal.error_tolerance;
  Workspace space(*adjoint.problem);
  space.machine.team.resize(adjoint.x.threads != 0 ? adjoint.x.threads : available_threads());
  Couplings couplings(space);
  std::string undefined;
  double worst = 0;
  Complex worst_place = 0;
  Outcome outcome = for_each_pair(adjoint, mu, space.machine.team, [&](const CoordinatePair &pair) {
    space.prepare();
    const Coefficients slopes = adjoint.x.formulas->derivative_in(constant, mu[pair.place]);
    if (!slopes.finite() && undefined.empty()) {
      undefined = join("the coefficient \"", adjoint.x.formulas->first_not_finite(slopes),
                       "\" has no derivative in ", constant, " at mu = ", mu[pair.place],
                       ", so the result is NaN there");
    }
    const SmallMatrix change = tested_change(couplings, pair, slopes, pair.x.y);
    const SmallMatrix result = inner(pair.w.y, change);
    std::ranges::copy(result.all(), values + pair.place * std::ssize(result.all()));

    const SmallMatrix by_w = inner(pair.w.change, change);
    const SmallMatrix by_x =
        inner(pair.w.y, tested_change(couplings, pair, {slopes.terms, {}}, pair.x.change));
    for (std::size_t place = 0; place < result.all().size(); ++place) {
      // Below this, doubling the constant would move the output by less than its tolerance.
      const double negligible =
          size_of_constant > 0
              ? tolerance * std::abs(pair.x.outputs.all()[place]) / size_of_constant
              : 0;
      const double error = ratio(std::abs(by_w.all()[place]) + std::abs(by_x.all()[place]),
                                 std::max(std::abs(result.all()[place]), negligible));
      if (error > worst) {
        worst = error;
        worst_place = mu[pair.place];
      }
    }
  });
  if (!undefined.empty()) {
    return {INFGMRES_WARNING_COEFFICIENT, undefined};
  }
  if (outcome.status == INFGMRES_OK && worst > allowed_excess * tolerance) {
    return {INFGMRES_WARNING_ACCURACY,
            join("the relative error of a sensitivity is about ", worst, " at mu = ", worst_place,
                 ". If that is too much, solve with a smaller error_tolerance")};
  }
  return outcome;
}

} // namespace infgmres
