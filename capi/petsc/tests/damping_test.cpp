// Complex coefficients with either PETSc, definitions, and the adjoint.
#include "driven_membrane.hpp"

namespace {

constexpr const char *cholesky = "-infgmres_ksp_type preonly -infgmres_pc_type cholesky "
                                 "-infgmres_pc_factor_mat_solver_type mumps";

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

TEST_P(InnerSolvers, TakeBlocksOfLoads) {
  for (const double loss : {0.0, 0.05}) {
    Driven d;
    EXPECT_OK(infgmres_petsc_define_constant(d.sweep, "eta", &loss, 0));
    d.add("1 + 1i*eta", d.stiffness.get());
    d.add("-mu^2", d.mass.get());
    const std::array<PetscInt, 3> rows{5, 77, 130};
    std::vector<Owner<Vec>> owners;
    std::array<Vec, 3> b{}, real{}, imag{};
    for (std::size_t j = 0; j < rows.size(); ++j) {
      for (auto *vectors : {&b, &real, &imag}) {
        (*vectors)[j] = owners.emplace_back(d.grid.unit_vector(rows[j])).get();
      }
    }
    EXPECT_OK(infgmres_petsc_set_rhs(d.sweep, 3, b.data()));
    d.aim();
    const int before = calls_of("KSPMatSolve");
    EXPECT_OK(infgmres_petsc_solve(d.sweep));
    EXPECT_EQ(calls_of("KSPMatSolve") > before, std::string(GetParam()).ends_with("mumps"));
    EXPECT_OK(infgmres_petsc_evaluate_parts(d.sweep, 4, real.data(), imag.data(), nullptr));
    for (std::size_t j = 0; j < rows.size(); ++j) {
      EXPECT_LE(d.grid.residual({Complex(1, loss), -16, 0}, joined(real[j], imag[j]), rows[j]),
                tolerance);
    }
  }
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
