#include "basis/arnoldi_factors.hpp"

#include "base/error.hpp"
#include "linalg/blas_threads.hpp"
#include "linalg/dense.hpp"

namespace infgmres {
namespace {

// The unitary [conj(c) conj(s); -s c].
struct Rotation {
  Complex c = 1;
  Complex s = 0;

  static Rotation zeroing(Complex upper, Complex lower) {
    const double length = std::hypot(std::abs(upper), std::abs(lower));
    // A zero column fits nothing: the swap moves its row's right-hand side into the residual.
    return length == 0 ? Rotation{0, 1} : Rotation{upper / length, lower / length};
  }

  void apply(Complex &upper, Complex &lower) const {
    const Complex rotated = times(std::conj(c), upper) + times(std::conj(s), lower);
    lower = times(c, lower) - times(s, upper);
    upper = rotated;
  }
};

} // namespace

double ArnoldiFactors::alpha() const {
  return balanced && steps() > 0 && hessenberg[0][1] != 0.0 ? hessenberg[0][1].real() : 1.0;
}

GmresFit fit_gmres(const ArnoldiFactors &run, Complex mu, Index steps) {
  const Complex t = run.scaled(mu);
  SmallMatrix r(steps + 1, steps);
  SmallVector rhs(steps + 1);
  rhs[0] = 1;
  std::vector<Rotation> rotations(steps);
  for (Index j = 0; j < steps; ++j) {
    const std::span<Complex> column = r.column(j);
    column[j] = 1;
    add_multiple(j == 0 ? -t / run.alpha() : -t, run.hessenberg[j], column);
    for (Index i = 0; i < j; ++i) {
      rotations[i].apply(column[i], column[i + 1]);
    }
    rotations[j] = Rotation::zeroing(column[j], column[j + 1]);
    rotations[j].apply(column[j], column[j + 1]);
    rotations[j].apply(rhs[j], rhs[j + 1]);
  }
  const double residual = std::abs(rhs[steps]);
  rhs.pop_back();
  for (Index j = steps - 1; j >= 0; --j) {
    rhs[j] = r(j, j) == 0.0 ? 0.0 : rhs[j] / r(j, j);
    add_multiple(-rhs[j], r.column(j).first(j), rhs);
  }
  return {std::move(rhs), residual};
}

void add_gmres_solution(const ArnoldiFactors &run, Complex mu, Complex factor,
                        std::span<Complex> y) {
  Index steps = 0;
  while (steps < run.steps() && run.results[steps].size() <= y.size()) {
    ++steps;
  }
  const SmallVector weights = fit_gmres(run, mu, steps).weights;
  // x = alpha x' for the x' of alpha A, whose first result is the smaller by alpha.
  for (Index j = 0; j < steps; ++j) {
    add_multiple(factor * run.rhs_norm * (j == 0 ? 1.0 : run.alpha()) * weights[j], run.results[j],
                 y);
  }
}

std::vector<RitzValue> ritz_values(const ArnoldiFactors &run) {
  const Index size = run.steps() - run.width;
  if (size < 1) {
    return {};
  }
  SmallMatrix h(size + run.width, size);
  for (Index j = 0; j < size; ++j) {
    const SmallVector &column = run.hessenberg[j + run.width];
    std::copy(column.begin() + run.width, column.end(), h.column(j).begin());
  }
  const BlasThreads serial;
  const std::optional<Eigenpairs> pairs = eigenpairs(SmallMatrix(h.top(size)));
  if (!pairs) {
    fail(INFGMRES_ERROR_INTERNAL, "the eigenvalues of H did not converge");
  }
  const SmallMatrix residuals = product(h.part(size, run.width, 0, size), pairs->vectors);
  std::vector<RitzValue> values;
  values.reserve(size);
  for (Index j = 0; j < size; ++j) {
    values.push_back({pairs->values[j], euclidean_norm(residuals.column(j))});
  }
  std::ranges::sort(values, std::greater(), [](auto &value) { return std::abs(value.gamma); });
  return values;
}

std::vector<Pole> poles_of(const ArnoldiFactors &run, const Formulas &formulas) {
  std::vector<Pole> poles;
  for (const RitzValue &ritz : ritz_values(run)) {
    const Complex mu = run.pencil ? run.pencil->mu_at(1.0 / ritz.gamma, run.center, formulas)
                                  : run.center + run.scale / ritz.gamma;
    if (is_finite(mu)) {
      poles.push_back({mu, ritz.residual / std::abs(ritz.gamma)});
    }
  }
  return poles;
}

} // namespace infgmres
