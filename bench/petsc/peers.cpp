// The peers get the problem as they like it best: with a positive diagonal, and assembled before
// the clock starts. x is 0 on the boundary, so -A x = -b may keep 1 in the boundary rows.
#include "contest.hpp"

#include <deque>

namespace {

// The warm start extrapolates a polynomial through this many earlier solutions.
constexpr PetscInt default_history = 6;

std::vector<double> negated(const double *values, int64_t count) {
  std::vector<double> result(count);
  std::transform(values, values + count, result.begin(), std::negate());
  return result;
}

// Minus the values, except on the boundary, where the diagonal of A0 is positive.
Owner<Mat> positive_form(const DistributedHelmholtz &layout, const double *values,
                         bool keep_zeros) {
  const helmholtz_fem &fem = layout.fem;
  std::vector<double> result = negated(values, fem.offsets[fem.n]);
  for (int64_t i = 0; i < fem.n; ++i) {
    for (int64_t entry = fem.offsets[i]; entry < fem.offsets[i + 1]; ++entry) {
      if (fem.indices[entry] == i && fem.values[0][entry] > 0) {
        result[entry] = values[entry];
      }
    }
  }
  return layout.matrix(result.data(), keep_zeros);
}

Owner<Mat> definite_matrix(const DistributedHelmholtz &layout, double mu) {
  std::vector<double> values(layout.fem.offsets[layout.fem.n]);
  helmholtz_fem_matrix(&layout.fem, mu, values.data());
  Owner<Mat> matrix = positive_form(layout, values.data(), false);
  MUST(MatSetOption(matrix.get(), MAT_SPD, PETSC_TRUE));
  return matrix;
}

Owner<KSP> set_up(Mat matrix) {
  KSP ksp = nullptr;
  PC pc = nullptr;
  MUST(KSPCreate(PETSC_COMM_WORLD, &ksp));
  MUST(KSPSetOperators(ksp, matrix, matrix));
  MUST(KSPSetType(ksp, KSPCG));
  MUST(KSPSetNormType(ksp, KSP_NORM_UNPRECONDITIONED));
  // The margin covers the drift of the recurrence from the true residual.
  MUST(KSPSetTolerances(ksp, 0.99 * tolerance, 0, PETSC_DEFAULT, 300));
  MUST(KSPGetPC(ksp, &pc));
  MUST(KSPSetFromOptions(ksp));
  MUST(PCSetUseAmat(pc, PETSC_FALSE));
  MUST(KSPSetUp(ksp));
  return Owner<KSP>(ksp);
}

// Returns whether it converged.
bool solve(KSP ksp, Vec b, Vec x, Result &result) {
  PetscInt iterations = 0;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  MUST(KSPSolve(ksp, b, x));
  MUST(KSPGetIterationNumber(ksp, &iterations));
  MUST(KSPGetConvergedReason(ksp, &reason));
  result.iterations += iterations;
  return reason > 0;
}

// x = sum_j (-1)^(j+1) binomial(m, j) x_(-j) continues m evenly spaced values.
void extrapolate(const std::deque<Owner<Vec>> &latest_first, Vec x) {
  const auto m = static_cast<double>(latest_first.size());
  std::vector<PetscScalar> weights;
  std::vector<Vec> vectors;
  double weight = -1;
  for (const Owner<Vec> &earlier : latest_first) {
    const auto j = static_cast<double>(weights.size() + 1);
    weight *= -(m - j + 1) / j;
    weights.push_back(weight);
    vectors.push_back(earlier.get());
  }
  MUST(VecSet(x, 0));
  MUST(VecMAXPY(x, weights.size(), weights.data(), vectors.data()));
}

} // namespace

Result peer_solves(const helmholtz_fem &fem, const Loads &loads, const std::string &options) {
  const Options database(options);
  const DistributedHelmholtz layout(PETSC_COMM_WORLD, fem);
  const Owner<Mat> matrix = definite_matrix(layout, center);
  const Owner<Vec> x = layout.vector(fem.b);
  Result result;
  Owner<KSP> ksp;
  result.time(layout.comm, [&] { ksp = set_up(matrix.get()); });
  for (const std::vector<double> &load : loads) {
    const Owner<Vec> b = layout.vector(negated(load.data(), fem.n).data());
    result.time(layout.comm, [&] { solve(ksp.get(), b.get(), x.get(), result); });
    result.verify(fem, center, gathered(x.get()).data(), load.data());
  }
  return result;
}

// One hierarchy, built at the center, serves the whole band. CG runs until A(mu) turns out to be
// indefinite, and GMRES from there on.
Result peer_sweep(const helmholtz_fem &fem, const std::string &options) {
  const Options database(options);
  PetscInt history = default_history;
  MUST(PetscOptionsGetInt(nullptr, nullptr, "-history", &history, nullptr));
  const DistributedHelmholtz layout(PETSC_COMM_WORLD, fem);
  std::vector<Owner<Mat>> terms;
  for (const double *values : fem.values) {
    terms.push_back(positive_form(layout, values, true));
  }
  const Owner<Mat> matrix = positive_form(layout, fem.values[0], true);
  const Owner<Mat> at_center = definite_matrix(layout, center);
  const Owner<Vec> b = layout.vector(negated(fem.b, fem.n).data());

  Result result;
  Owner<KSP> ksp;
  result.time(layout.comm, [&] { ksp = set_up(at_center.get()); });
  MUST(KSPSetReusePreconditioner(ksp.get(), PETSC_TRUE));
  MUST(KSPSetInitialGuessNonzero(ksp.get(), PETSC_TRUE));
  MUST(KSPSetOperators(ksp.get(), matrix.get(), at_center.get()));
  std::deque<Owner<Vec>> latest_first;
  for (const double mu : band()) {
    Owner<Vec> x = layout.vector(fem.b);
    result.time(layout.comm, [&] {
      const Factors f = helmholtz_factors(mu);
      MUST(MatCopy(terms[0].get(), matrix.get(), SAME_NONZERO_PATTERN));
      for (int k = 1; k < HELMHOLTZ_TERMS; ++k) {
        MUST(MatAXPY(matrix.get(), f[k], terms[k].get(), SAME_NONZERO_PATTERN));
      }
      extrapolate(latest_first, x.get());
      if (!solve(ksp.get(), b.get(), x.get(), result)) {
        MUST(KSPSetType(ksp.get(), KSPGMRES));
        MUST(KSPSetPCSide(ksp.get(), PC_RIGHT));
        solve(ksp.get(), b.get(), x.get(), result);
      }
    });
    result.verify(fem, mu, gathered(x.get()).data(), fem.b);
    latest_first.push_front(std::move(x));
    latest_first.resize(std::min<std::size_t>(latest_first.size(), history));
  }
  return result;
}
