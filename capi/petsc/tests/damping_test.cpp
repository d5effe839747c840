// Complex coefficients with either PETSc, definitions, and the adjoint.
#include "fixture.hpp"
#include "membrane.hpp"

namespace {

constexpr Complex i_unit(0, 1);
constexpr const char *cholesky = "-infgmres_ksp_type preonly -infgmres_pc_type cholesky "
                                 "-infgmres_pc_factor_mat_solver_type mumps";

const double *doubles(const Complex &value) { return reinterpret_cast<const double *>(&value); }

// The membrane with a point load, and an output at another point.
class Driven {
public:
  Driven() { EXPECT_OK(infgmres_petsc_create(grid.comm, grid.rows, &sweep)); }
  Driven(const Driven &) = delete;
  Driven &operator=(const Driven &) = delete;
  ~Driven() { infgmres_petsc_destroy(sweep); }

  void add(const char *coefficient, Mat matrix) const {
    EXPECT_OK(infgmres_petsc_add_term(sweep, coefficient, matrix));
  }

  void prepare() {
    const Owner<Vec> load = grid.unit_vector(loaded), output = grid.unit_vector(watched);
    Vec b = load.get(), c = output.get();
    EXPECT_OK(infgmres_petsc_set_rhs(sweep, 1, &b));
    EXPECT_OK(infgmres_petsc_set_outputs(sweep, 1, &c));
    EXPECT_OK(infgmres_petsc_get_solver(sweep, &solver));
    EXPECT_EQ(infgmres_solver_set_targets(solver, targets.size(), targets.data(), 0), 0);
  }

  [[nodiscard]] Field x_at(double mu) const {
    const Owner<Vec> owners[] = {grid.unit_vector(0), grid.unit_vector(0)};
    Vec real = owners[0].get(), imag = owners[1].get();
    EXPECT_OK(infgmres_petsc_evaluate_parts(sweep, mu, &real, &imag, nullptr));
    Field x(grid.n);
    std::ranges::transform(gathered(real), gathered(imag), x.begin(),
                           [](PetscScalar a, PetscScalar b) { return a + i_unit * b; });
    return x;
  }

  template <class Weights> void expect_solves(const Weights &weights_at) const {
    EXPECT_OK(infgmres_petsc_solve(sweep));
    for (const double mu : targets) {
      const Field x = x_at(mu);
      EXPECT_LE(grid.residual(weights_at(mu), x, loaded), tolerance) << "mu = " << mu;
      double real = 0, imag = 0;
      EXPECT_OK(infgmres_petsc_outputs_parts(sweep, mu, &real, &imag));
      EXPECT_LE(std::abs(Complex(real, imag) / x[watched] - 1.0), 1e-9) << "mu = " << mu;
    }
  }

  void expect_adjoint(const Membrane::Weights &f, Complex mu) const {
    infgmres_solution *x = nullptr, *w = nullptr;
    Field local(grid.rows + 1);
    EXPECT_EQ(infgmres_solver_solution(solver, &x), 0);
    EXPECT_EQ(infgmres_solution_adjoint(x, &w), 0);
    EXPECT_EQ(infgmres_solution_evaluate(w, 1, doubles(mu),
                                         reinterpret_cast<double *>(local.data()), nullptr,
                                         INFGMRES_COMPLEX),
              0);
    EXPECT_LE(grid.residual({f[0], f[1], -f[2]}, grid.whole(local.data()), watched), tolerance);
    infgmres_solution_destroy(w);
    infgmres_solution_destroy(x);
  }

  [[nodiscard]] PC pc() const {
    KSP ksp = nullptr;
    PC result = nullptr;
    EXPECT_OK(infgmres_petsc_get_ksp(sweep, &ksp));
    MUST(KSPGetPC(ksp, &result));
    return result;
  }

  const Membrane grid{PETSC_COMM_WORLD, 12};
  const PetscInt loaded = grid.row_at(0.3, 0.2), watched = grid.row_at(0.6, 0.8);
  const Owner<Mat> stiffness = grid.term(0), mass = grid.term(1), flow = grid.term(2);
  const std::vector<double> targets{1, 2, 3, 4, 5};
  infgmres_petsc *sweep = nullptr;
  infgmres_solver *solver = nullptr;
};

Membrane::Weights damped(double mu) { return {1.0 + 0.05 * i_unit, -mu * mu, 0}; }

class InnerSolvers : public testing::TestWithParam<const char *> {
  const Options options_{GetParam()};
};

// Both signs, since the rows of a negative matrix are negated for some preconditioners.
TEST_P(InnerSolvers, HandleDampingAndTheAdjointOfAFlow) {
  const bool with_flow = std::string(GetParam()) != cholesky;
  for (const double sign : {1, -1}) {
    for (const double loss : {0.0, 0.05}) {
      SCOPED_TRACE(testing::Message() << "sign " << sign << ", loss " << loss);
      Driven d;
      const Complex modulus = sign * Complex(1, loss);
      const double speed = with_flow ? 3 : 0;
      EXPECT_OK(infgmres_petsc_define_constant(d.sweep, "E", doubles(modulus), INFGMRES_COMPLEX));
      EXPECT_OK(infgmres_petsc_define_constant(d.sweep, "sign", &sign, 0));
      d.add("E", d.stiffness.get());
      d.add("-sign*mu^2", d.mass.get());
      if (with_flow) {
        d.add("3", d.flow.get());
      }
      d.prepare();
      EXPECT_EQ(infgmres_solver_set_int(d.solver, "adjoint", 1), 0);
      const auto f = [&](double mu) { return Membrane::Weights{modulus, -sign * mu * mu, speed}; };
      d.expect_solves(f);
      d.expect_adjoint(f(4), 4);
    }
  }
}

const char *const inner_solvers[] = {
#if defined(PETSC_HAVE_MUMPS)
    mumps, cholesky,
#endif
#if defined(PETSC_HAVE_HYPRE)
    "-infgmres_pc_type hypre",
#endif
    gamg, ""};

INSTANTIATE_TEST_SUITE_P(Damping, InnerSolvers, testing::ValuesIn(inner_solvers));

// A(0) is real, so a real PETSc changes the size of its KSP on the way.
TEST_P(InnerSolvers, GoOnFromARealCenterToAComplexOne) {
  Driven d;
  d.add("1", d.stiffness.get());
  d.add("0.5i*mu - mu^2", d.mass.get());
  d.prepare();
  for (const double center : {0, 2, 0}) {
    EXPECT_EQ(infgmres_solver_set_real(d.solver, "center", center), 0);
    EXPECT_OK(infgmres_petsc_iterate(d.sweep, 2));
  }
  d.expect_solves([](double mu) { return Membrane::Weights{1, 0.5 * i_unit * mu - mu * mu, 0}; });
}

TEST(Damping, KeepsTheNearNullSpace) {
  const Options options(gamg);
  Driven d;
  MatNullSpace modes = nullptr;
  MUST(MatNullSpaceCreate(d.grid.comm, PETSC_TRUE, 0, nullptr, &modes));
  MUST(MatSetNearNullSpace(d.stiffness.get(), modes));
  MUST(MatNullSpaceDestroy(&modes));
  d.add("1 + 0.05i", d.stiffness.get());
  d.add("-mu^2", d.mass.get());
  d.prepare();
  d.expect_solves(damped);
  Mat sum = nullptr;
  PetscBool constant = PETSC_FALSE;
  PetscInt count = 0;
  MUST(PCGetOperators(d.pc(), &sum, nullptr));
  MUST(MatGetNearNullSpace(sum, &modes));
  MUST(MatNullSpaceGetVecs(modes, &constant, &count, nullptr));
  EXPECT_EQ(count + constant, PetscDefined(USE_COMPLEX) ? 1 : 2);
}

TEST(Adjoint, OfShellsNeedsTheirTransposes) {
  for (const std::string text : {"-infgmres_pc_type jacobi", gamg}) {
    SCOPED_TRACE(text);
    const Options options(text);
    Driven d;
    const Shell stiffness(d.stiffness.get()), flow(d.flow.get());
    MUST(MatSetOption(stiffness.matrix.get(), MAT_SYMMETRIC, PETSC_TRUE));
    d.add("-1 - 0.05i", stiffness.matrix.get());
    d.add("mu^2", d.mass.get());
    d.add("3", flow.matrix.get());
    if (text == gamg) {
      EXPECT_OK(infgmres_petsc_add_preconditioner_term(d.sweep, "-1", d.stiffness.get()));
    }
    d.prepare();
    const auto f = [](double mu) { return Membrane::Weights{-1.0 - 0.05 * i_unit, mu * mu, 3}; };
    d.expect_solves(f);
    EXPECT_EQ(infgmres_solver_set_int(d.solver, "adjoint", 1), 0);
    EXPECT_STATUS(infgmres_petsc_solve(d.sweep), INFGMRES_ERROR_STATE,
                  "term 3 (\"3\") is needed, but its matrix has no MatMultTranspose");
    flow.allow_transpose();
    d.expect_solves(f);
    d.expect_adjoint(f(4), 4);
  }
}

int negative_square(void *, const double *z, double *value) {
  *reinterpret_cast<Complex *>(value) = -std::pow(Complex(z[0], z[1]), 2);
  return 0;
}

TEST(Definitions, ServeTheTermsAndThePreconditionerAndMayChange) {
  const Options options(gamg);
  Driven d;
  double modulus = 2;
  std::array<double, 2> points{0, 10}, losses{0.02, 0.12};
  EXPECT_OK(infgmres_petsc_define_constant(d.sweep, "E", &modulus, 0));
  EXPECT_OK(
      infgmres_petsc_define_table(d.sweep, "eta", 2, points.data(), losses.data(), "linear", 0));
  EXPECT_OK(infgmres_petsc_define_value_function(d.sweep, "inertia", negative_square, nullptr));
  points = losses = {}; // they were copied
  d.add("E*(1 + 1i*eta(mu))", d.stiffness.get());
  d.add("inertia(mu)", d.mass.get());
  EXPECT_OK(infgmres_petsc_add_preconditioner_term(d.sweep, "E", d.stiffness.get()));
  d.prepare();
  const auto f = [&](double mu) {
    return Membrane::Weights{modulus * Complex(1, 0.02 + 0.01 * mu), -mu * mu, 0};
  };
  d.expect_solves(f);
  modulus = -3; // a KSP that kept the old value would be of no use
  EXPECT_OK(infgmres_petsc_change_constant(d.sweep, "E", &modulus, 0));
  EXPECT_STATUS(infgmres_petsc_change_constant(d.sweep, "nu", &modulus, 0), INFGMRES_ERROR_ARGUMENT,
                "nu");
  d.expect_solves(f);
}

TEST(Definitions, AreRefusedOnAllRanksAndChangeNothing) {
  constexpr int refused = INFGMRES_ERROR_ARGUMENT;
  Driven d;
  const double one = 1, own = world_rank();
  const std::array<double, 2> rising{1, 2}, level{1, is_last_rank() ? 1.0 : 2.0};
  EXPECT_STATUS(infgmres_petsc_define_constant(d.sweep, "E", is_last_rank() ? nullptr : &one, 0),
                refused, "value is NULL");
  EXPECT_STATUS(
      infgmres_petsc_define_table(d.sweep, "E", 2, level.data(), rising.data(), "linear", 0),
      refused, "points");
  if (last_rank() > 0) {
    EXPECT_STATUS(infgmres_petsc_define_constant(d.sweep, "E", &own, 0), refused,
                  "E is not the same on all ranks");
    EXPECT_STATUS(
        infgmres_petsc_define_table(d.sweep, "E", 2, rising.data(), level.data(), "linear", 0),
        refused, "E is not the same on all ranks");
  }
  EXPECT_OK(infgmres_petsc_define_constant(d.sweep, "E", &one, 0));
  EXPECT_LT(infgmres_petsc_define_constant(d.sweep, "E", &one, 0), 0);
  d.add("E + 0.05i", d.stiffness.get());
  d.add("-mu^2", d.mass.get());
  d.prepare();
  d.expect_solves(damped);
}

#if !defined(PETSC_USE_COMPLEX)
TEST(Damping, WithARealPetscIsRefusedWhereOnlyRealsFit) {
  Driven d;
  d.add("1 + 0.05i", d.stiffness.get());
  d.add("-mu^2", d.mass.get());
  d.prepare();
  MUST(PCSetType(d.pc(), PCSHELL));
  EXPECT_STATUS(infgmres_petsc_solve(d.sweep), INFGMRES_ERROR_COMPLEX_RESULT, "twice the size");
  MUST(PCSetType(d.pc(), PCBJACOBI));
  d.expect_solves(damped);
  const Owner<Vec> owner = d.grid.unit_vector(0);
  Vec x = owner.get();
  EXPECT_STATUS(infgmres_petsc_evaluate(d.sweep, 1, &x, nullptr), INFGMRES_ERROR_COMPLEX_RESULT,
                "infgmres_petsc_evaluate_parts");
  EXPECT_STATUS(infgmres_petsc_evaluate_parts(d.sweep, 1, &x, nullptr, nullptr),
                INFGMRES_ERROR_ARGUMENT, "imag is NULL");
}
#endif

} // namespace
