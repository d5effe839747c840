// A band of 600 values on a 2D membrane: the sweep with MUMPS as its inner solver, beside MUMPS at
// every value. Prints a Markdown table. Exits with 1 if an error is above the tolerance, or at full
// size if the sweep is not five times faster.
#include "membrane.hpp"

#include <cstdio>
#include <ctime>

namespace {

constexpr double error_tolerance = 1e-4, least_speed_up = 5;
constexpr int values = 600;
// The peer's time is the same at each value, so it solves at every so many.
constexpr int peer_stride = 30;

struct Job {
  PetscInt points = 200;
  PetscReal top = 40; // of the band. It has about 0.09 top^2 modes.
  PetscReal loss = 0.02;
  PetscInt loads = 1;

  [[nodiscard]] double mu(int j) const { return 1 + (top - 1) * j / (values - 1); }
};

void require(int status, const char *(*message)() = infgmres_petsc_last_error) {
  if (status != INFGMRES_OK) {
    std::fprintf(stderr, "%s\n", message());
    MPI_Abort(MPI_COMM_WORLD, 2);
  }
}

// Of the slowest rank.
template <class Work> double processor_seconds(const Work &work) {
  MPI_Barrier(PETSC_COMM_WORLD);
  const std::clock_t start = std::clock();
  work();
  double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD);
  return seconds;
}

PetscInt loaded_row(const Membrane &grid, PetscInt load) {
  return grid.row_at(std::fmod(0.31 + 0.618 * load, 1), std::fmod(0.23 + 0.414 * load, 1));
}

// MUMPS's LDL^T with one analysis. A real PETSc takes damping as [Re -Im; -Im -Re], symmetric too.
class DirectLoop {
public:
  DirectLoop(const Membrane &grid, const Job &job)
      : grid_(grid), parts_(job.loss != 0 && !PetscDefined(USE_COMPLEX) ? 2 : 1), loads_(job.loads),
        at_zero_(assemble({Complex(1, job.loss), 0, 0})), mass_(assemble({0, 1, 0})),
        matrix_(assemble({Complex(1, job.loss), 0, 0})), b_(dense()), x_(dense()) {
    for (PetscInt load = 0; load < loads_; ++load) {
      MUST(MatSetValue(b_.get(), parts_ * loaded_row(grid, load), load, 1, INSERT_VALUES));
    }
    MUST(MatAssemblyBegin(b_.get(), MAT_FINAL_ASSEMBLY));
    MUST(MatAssemblyEnd(b_.get(), MAT_FINAL_ASSEMBLY));
    KSP ksp = nullptr;
    MUST(KSPCreate(grid.comm, &ksp));
    ksp_.reset(ksp);
    MUST(KSPSetOptionsPrefix(ksp, "infgmres_")); // the same settings as the sweep's
    MUST(KSPSetOperators(ksp, matrix_.get(), matrix_.get()));
    MUST(KSPSetFromOptions(ksp));
    MUST(KSPSetUp(ksp));
  }

  void solve(double mu) {
    MUST(MatCopy(at_zero_.get(), matrix_.get(), SAME_NONZERO_PATTERN));
    MUST(MatAXPY(matrix_.get(), -mu * mu, mass_.get(), SUBSET_NONZERO_PATTERN));
    MUST(KSPMatSolve(ksp_.get(), b_.get(), x_.get()));
  }

  // The local rows of all loads.
  [[nodiscard]] Field solution() const {
    const PetscScalar *entries = nullptr;
    Field x(grid_.rows * loads_);
    MUST(MatDenseGetArrayRead(x_.get(), &entries));
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = parts_ == 1 ? entries[i] : entries[2 * i] + Complex(0, 1) * entries[2 * i + 1];
    }
    MUST(MatDenseRestoreArrayRead(x_.get(), &entries));
    return x;
  }

private:
  [[nodiscard]] Owner<Mat> assemble(const Membrane::Weights &f) const {
    const PetscInt rows = parts_ * grid_.rows;
    Mat matrix = nullptr;
    MUST(MatCreateAIJ(grid_.comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, 10, nullptr, 8,
                      nullptr, &matrix));
    MUST(MatSetBlockSize(matrix, parts_));
    for (PetscInt i = grid_.first; i < grid_.first + grid_.rows; ++i) {
      grid_.visit_row(f, i, [&](PetscInt j, Complex a) {
        const PetscScalar block[] = {*reinterpret_cast<PetscScalar *>(&a), -a.imag(), -a.imag(),
                                     -a.real()};
        MUST(MatSetValuesBlocked(matrix, 1, &i, 1, &j, block, INSERT_VALUES));
      });
    }
    MUST(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    MUST(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    MUST(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_TRUE));
    return Owner<Mat>(matrix);
  }

  [[nodiscard]] Owner<Mat> dense() const {
    Mat block = nullptr;
    MUST(MatCreateDense(grid_.comm, parts_ * grid_.rows, PETSC_DECIDE, PETSC_DETERMINE, loads_,
                        nullptr, &block));
    return Owner<Mat>(block);
  }

  const Membrane &grid_;
  PetscInt parts_, loads_;
  Owner<Mat> at_zero_, mass_, matrix_, b_, x_;
  Owner<KSP> ksp_;
};

infgmres_petsc *new_sweep(const Membrane &grid, const Job &job) {
  infgmres_petsc *sweep = nullptr;
  require(infgmres_petsc_create(grid.comm, grid.rows, &sweep));
  require(infgmres_petsc_define_constant(sweep, "eta", &job.loss, 0));
  require(infgmres_petsc_add_term(sweep, "1 + 1i*eta", grid.term(0).get()));
  require(infgmres_petsc_add_term(sweep, "-mu^2", grid.term(1).get()));
  std::vector<Owner<Vec>> owners;
  std::vector<Vec> b;
  b.reserve(job.loads);
  for (PetscInt load = 0; load < job.loads; ++load) {
    b.push_back(owners.emplace_back(grid.unit_vector(loaded_row(grid, load))).get());
  }
  require(infgmres_petsc_set_rhs(sweep, job.loads, b.data()));
  return sweep;
}

double distance(const Complex *x, const Field &reference) {
  std::array<double, 2> squares{};
  for (std::size_t i = 0; i < reference.size(); ++i) {
    squares[0] += std::norm(x[i] - reference[i]);
    squares[1] += std::norm(reference[i]);
  }
  MPI_Allreduce(MPI_IN_PLACE, squares.data(), 2, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
  return std::sqrt(squares[0] / squares[1]);
}

// Prints a row, and returns whether the targets are met. The sweep's time includes all vectors.
bool compare(const Job &job, bool judge_time) {
  const Membrane grid(PETSC_COMM_WORLD, job.points);
  Field mu(values), x(grid.rows * job.loads * peer_stride);
  for (int j = 0; j < values; ++j) {
    mu[j] = job.mu(j);
  }
  const auto doubles = [](Complex &first) { return reinterpret_cast<double *>(&first); };
  infgmres_petsc *sweep = new_sweep(grid, job);
  infgmres_solver *solver = nullptr;
  infgmres_solution *solution = nullptr;
  require(infgmres_petsc_get_solver(sweep, &solver));
  require(infgmres_solver_set_real(solver, "error_tolerance", error_tolerance),
          infgmres_last_error);
  require(infgmres_solver_set_targets(solver, values, doubles(mu[0]), INFGMRES_COMPLEX),
          infgmres_last_error);
  double ours = processor_seconds([&] {
    require(infgmres_petsc_solve(sweep));
    require(infgmres_solver_solution(solver, &solution), infgmres_last_error);
  });

  DirectLoop loop(grid, job);
  double theirs = 0, error = 0;
  for (int j = 0; j < values; j += peer_stride) {
    ours += processor_seconds([&] {
      require(infgmres_solution_evaluate(solution, peer_stride, doubles(mu[j]), doubles(x[0]),
                                         nullptr, INFGMRES_COMPLEX),
              infgmres_last_error);
    });
    theirs += peer_stride * processor_seconds([&] { loop.solve(job.mu(j)); });
    error = std::max(distance(x.data(), loop.solution()), error);
  }

  int64_t factorizations = 0, steps = 0;
  require(infgmres_solver_get_int(solver, "factorizations", &factorizations), infgmres_last_error);
  require(infgmres_solver_get_int(solver, "steps", &steps), infgmres_last_error);
  MUST(PetscPrintf(
      grid.comm, "| %s | %d | %d | %g | %d | %.2f s (%d, %d) | %.1f s | %.1f | %.0e |\n",
      PetscDefined(USE_COMPLEX) ? "complex" : "real", size_of(grid.comm), static_cast<int>(grid.n),
      job.loss, static_cast<int>(job.loads), ours, static_cast<int>(factorizations),
      static_cast<int>(steps), theirs, theirs / ours, error));
  infgmres_solution_destroy(solution);
  infgmres_petsc_destroy(sweep);
  return error <= error_tolerance && (!judge_time || theirs >= least_speed_up * ours);
}

} // namespace

// PETSc's options -points, -top, -loss and -loads change the job, and -quick makes it small.
int main(int argc, char **argv) {
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  PetscBool quick = PETSC_FALSE;
  PetscCall(PetscOptionsHasName(nullptr, nullptr, "-quick", &quick));
  Job job = quick ? Job{40, 15} : Job{};
  PetscCall(PetscOptionsGetInt(nullptr, nullptr, "-points", &job.points, nullptr));
  PetscCall(PetscOptionsGetReal(nullptr, nullptr, "-top", &job.top, nullptr));
  PetscCall(PetscOptionsGetReal(nullptr, nullptr, "-loss", &job.loss, nullptr));
  PetscCall(PetscOptionsGetInt(nullptr, nullptr, "-loads", &job.loads, nullptr));
  PetscCall(PetscOptionsInsertString(nullptr,
                                     "-infgmres_ksp_type preonly -infgmres_pc_type cholesky "
                                     "-infgmres_pc_factor_mat_solver_type mumps"));
  PetscCall(PetscPrintf(
      PETSC_COMM_WORLD,
      "| PETSc | Ranks | n | Loss | Loads | infgmres (factorizations, steps) | "
      "MUMPS at every μ | Speed-up | Error |\n|---|---|---|---|---|---|---|---|---|\n"));
  const bool met = compare(job, !quick);
  PetscCall(PetscFinalize());
  return met ? 0 : 1;
}
