#include "printed_algorithm.hpp"
#include "support/model.hpp"

#include "basis/infinite_arnoldi.hpp"
#include "basis/relaxation.hpp"
#include "linalg/lapacke.hpp"

#include <gtest/gtest.h>

namespace support {
namespace {

constexpr Index n = 7;
constexpr Index steps = 12;
constexpr double scale = 0.7;

// A(mu) = C0 + mu C1 + exp(-mu) C2 + C3 / (3 - mu), whose Taylor matrices are known.
struct Case {
  Case(int seed, bool complex) : center(complex ? Complex(0.2, -0.1) : 0.2) {
    std::mt19937 generator(seed);
    const auto random = [&] { return random_dense(n, n, complex, generator); };
    model.terms = {constant(random() + 8 * identity(n)),
                   linear(random()),
                   {"exp(-mu)", [](Complex mu) { return std::exp(-mu); }, random()},
                   {"1/(3-mu)", [](Complex mu) { return 1.0 / (3.0 - mu); }, random()}};
    model.loads = {constant(random_dense(n, 1, complex, generator))};
  }

  // Of A(center + scale t).
  [[nodiscard]] std::vector<Dense> taylor(Index order) const {
    std::vector<Dense> matrices{model.a(center)};
    Complex delay = std::exp(-center);
    Complex pole = 1.0 / (3.0 - center);
    for (Index l = 1; l <= order; ++l) {
      delay *= -scale / static_cast<double>(l);
      pole *= scale / (3.0 - center);
      matrices.push_back((l == 1 ? scale : 0.0) * model.terms[1].matrix +
                         delay * model.terms[2].matrix + pole * model.terms[3].matrix);
    }
    return matrices;
  }

  [[nodiscard]] Vector b() const { return model.loads[0].matrix.values; }
  [[nodiscard]] printed::Companion companion(Index order) const { return {taylor(order), b()}; }

  Complex center;
  Model model;
};

Vector block(const Vector &v, Index l) { return {v.begin() + l * n, v.begin() + (l + 1) * n}; }

// The inner residual of the next step, given the run so far.
using InnerResidual = std::function<Vector(const infgmres::ArnoldiFactors &)>;

infgmres::ArnoldiFactors compact_run(const Case &given, const InnerResidual &inner_residual = {}) {
  infgmres::Problem problem({n, 0, n});
  // Column-major values are compressed columns.
  std::vector<Index> offsets;
  std::vector<Index> indices;
  for (Index entry = 0; entry <= n * n; ++entry) {
    indices.push_back(entry % n);
    if (entry % n == 0) {
      offsets.push_back(entry);
    }
  }
  for (const Summand &term : given.model.terms) {
    problem.add_matrix<Index>(term.text,
                              {n, offsets.data(), indices.data(), doubles(term.matrix.values),
                               INFGMRES_COMPLEX | INFGMRES_CSC});
  }
  problem.set_rhs(1, doubles(given.b()), true);

  infgmres::Workspace space(problem);
  space.prepare();
  const infgmres::Buffer<double> units;
  infgmres::Basis basis(space, problem.complex(), units);
  infgmres::ArnoldiFactors factors;
  factors.center = given.center;
  factors.scale = scale;
  infgmres::ArnoldiStart start{0, infgmres::SmallMatrix(1, 1)};
  start.weights(0, 0) = 1 / norm(given.b());
  infgmres::InfiniteArnoldi arnoldi(space, basis, start, factors);
  for (Index step = 0; step < steps; ++step) {
    arnoldi.step(1, problem.complex(), [&](infgmres::Block &rhs) {
      Vector values(n);
      infgmres::convert(rhs.data(), rhs.complex(), n, doubles(values), true);
      values = solve(given.model.a(given.center),
                     inner_residual ? values - inner_residual(factors) : values);
      infgmres::convert(doubles(values), true, n, rhs.data(), rhs.complex());
    });
  }
  return factors;
}

class Algorithm : public testing::TestWithParam<std::tuple<int, bool>> {
protected:
  const Case given{std::get<0>(GetParam()), std::get<1>(GetParam())};
};

TEST_P(Algorithm, CompactRunHasThePrintedHessenbergMatrix) {
  const printed::Run reference(given.companion(steps), steps);
  const infgmres::ArnoldiFactors factors = compact_run(given);
  ASSERT_EQ(factors.steps(), steps);
  for (Index j = 0; j < steps; ++j) {
    Vector column = factors.hessenberg[j];
    column.resize(steps + 1);
    EXPECT_LT(relative_error(column, reference.hessenberg().column(j)), 1e-10) << "column " << j;
  }
}

TEST_P(Algorithm, LibraryReturnsThePrintedIterateAfterEveryStep) {
  const Solver solver(given.model.problem(), "extraction=gmres scale=0.7 center=0.2");
  checked(infgmres_solver_set_real(solver, "center_imag", given.center.imag()));
  for (Index j = 1; j <= steps; ++j) {
    ASSERT_EQ(solver.iterate(1), INFGMRES_OK);
    const printed::Run reference(given.companion(j), j);
    for (const Complex t : {Complex(0.5), Complex(-0.3, 0.6)}) {
      EXPECT_LT(
          relative_error(solver.solution().at(given.center + scale * t), block(reference.v(t), 0)),
          1e-11);
    }
  }
}

TEST_P(Algorithm, IteratesDoNotDependOnTheTruncation) {
  const printed::Run shortest(given.companion(steps), steps);
  const printed::Run longer(given.companion(steps + 9), steps);
  const printed::Run too_short(given.companion(3), steps);
  EXPECT_LT(relative_error(longer.hessenberg().values, shortest.hessenberg().values), 1e-12);
  EXPECT_LT(relative_error(block(longer.v(0.5), 0), block(shortest.v(0.5), 0)), 1e-12);
  EXPECT_GT(relative_error(too_short.hessenberg().values, shortest.hessenberg().values), 1e-3);
}

// The theorem of Section 2: v solves the companion system exactly if v = [x; t x; ...] with A_m x =
// b.
TEST_P(Algorithm, CompanionSystemIsEquivalentToTheTruncatedProblem) {
  constexpr Index order = 5;
  const Complex t(0.8, 0.3);
  Dense truncated(n, n);
  for (Index l = 0; l <= order; ++l) {
    truncated = truncated + std::pow(t, l) * given.taylor(order)[l];
  }
  const Vector x = solve(truncated, given.b());
  Vector stacked;
  for (Index l = 0; l <= order; ++l) {
    const Vector part = (std::pow(t, l) * as_column(x)).values;
    stacked.insert(stacked.end(), part.begin(), part.end());
  }
  const printed::Companion system = given.companion(order);
  EXPECT_LT(relative_error(solve(system.shifted(t), system.c), stacked), 1e-12);
  EXPECT_LT(relative_error(system.shifted(t) * stacked, system.c), 1e-12);
}

double smallest_singular_value(const infgmres::ArnoldiFactors &run, Complex t) {
  Dense shifted(steps + 1, steps);
  for (Index j = 0; j < steps; ++j) {
    shifted(j, j) = 1;
    for (Index i = 0; i < j + 2; ++i) {
      shifted(i, j) -= t * run.hessenberg[j][i];
    }
  }
  std::vector<double> values(steps);
  EXPECT_EQ(LAPACKE_zgesdd(LAPACK_COL_MAJOR, 'N', steps + 1, steps, shifted.values.data(),
                           steps + 1, values.data(), nullptr, 1, nullptr, 1),
            0);
  return values.back();
}

// The proposition of Section 3: if |p_i| <= sigma_j(I - t H) / j  epsilon / |r~_(i-1)|, then the
// gap delta_j = |P w| between the true residual and r~ is at most epsilon.
TEST_P(Algorithm, InnerErrorsAtTheBoundLeaveAGapBelowEpsilon) {
  constexpr double epsilon = 1e-7;
  constexpr double t = 0.4;
  const Vector target{given.center + scale * t};
  const double ell = 0.95 * smallest_singular_value(compact_run(given), t) / steps;

  std::mt19937 generator(9);
  Dense p(n, steps);
  infgmres::Team team(1);
  const infgmres::ArnoldiFactors run =
      compact_run(given, [&](const infgmres::ArnoldiFactors &so_far) {
        const double bound =
            inner_bound(infgmres::Relaxation::dynamic, ell * epsilon, so_far, target, team);
        const Dense direction = random_dense(n, 1, std::get<1>(GetParam()), generator);
        Vector residual = (bound / norm(direction.values) * direction).values;
        std::ranges::copy(residual, &p(0, so_far.steps()));
        return residual;
      });
  ASSERT_LE(ell, smallest_singular_value(run, t) / steps);
  EXPECT_GT(norm(p.column(steps - 1)), 1000 * norm(p.column(0)));

  const double gap = norm(p * fit_gmres(run, target[0], steps).weights);
  EXPECT_LE(gap, epsilon);
  EXPECT_GT(gap, epsilon / 100);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Algorithm,
                         testing::Combine(testing::Values(1, 2, 3), testing::Bool()));

} // namespace
} // namespace support
