#pragma once

#include "fixture.hpp"
#include "membrane.hpp"

constexpr Complex i_unit(0, 1);

inline const double *doubles(const Complex &value) {
  return reinterpret_cast<const double *>(&value);
}

inline Field joined(Vec real, Vec imag) {
  const std::vector<PetscScalar> first = gathered(real), second = gathered(imag);
  Field x(first.size());
  std::ranges::transform(first, second, x.begin(),
                         [](PetscScalar a, PetscScalar b) { return a + i_unit * b; });
  return x;
}

// The membrane with a point load, and an output at another point.
class Driven {
public:
  explicit Driven(MPI_Comm comm = PETSC_COMM_WORLD) : grid(comm, 12) {
    EXPECT_OK(infgmres_petsc_create(grid.comm, grid.rows, &sweep));
  }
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
    aim();
  }

  void aim() {
    EXPECT_OK(infgmres_petsc_get_solver(sweep, &solver));
    EXPECT_EQ(infgmres_solver_set_targets(solver, targets.size(), targets.data(), 0), 0);
  }

  [[nodiscard]] Field x_at(double mu) const {
    const Owner<Vec> owners[] = {grid.unit_vector(0), grid.unit_vector(0)};
    Vec real = owners[0].get(), imag = owners[1].get();
    EXPECT_OK(infgmres_petsc_evaluate_parts(sweep, mu, &real, &imag, nullptr));
    return joined(real, imag);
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

  const Membrane grid;
  const PetscInt loaded = grid.row_at(0.3, 0.2), watched = grid.row_at(0.6, 0.8);
  const Owner<Mat> stiffness = grid.term(0), mass = grid.term(1), flow = grid.term(2);
  const std::vector<double> targets{1, 2, 3, 4, 5};
  infgmres_petsc *sweep = nullptr;
  infgmres_solver *solver = nullptr;
};

inline Membrane::Weights damped(double mu) { return {1.0 + 0.05 * i_unit, -mu * mu, 0}; }
