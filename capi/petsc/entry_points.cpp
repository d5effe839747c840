#include "files.hpp"
#include "sweep.hpp"

#include <cstdio>

using namespace infgmres::petsc;

struct infgmres_petsc : Sweep {
  using Sweep::Sweep;
};

namespace {

thread_local std::array<char, sizeof(Failure) + 64> last_message{};

// Runs the body, which returns nothing or a warning, and turns how it ends into a status.
template <class Body> int guarded(const char *function, const Body &body) noexcept {
  const ErrorTrap trap;
  Failure outcome;
  try {
    if (!petsc_is_running()) {
      fail(INFGMRES_ERROR_STATE, "the call must come between PetscInitialize and PetscFinalize");
    }
    if constexpr (std::is_void_v<decltype(body())>) {
      body();
    } else {
      outcome = body();
    }
  } catch (...) {
    outcome = Failure::current();
  }
  if (outcome.status != INFGMRES_OK) {
    std::snprintf(last_message.data(), last_message.size(), "%s: %s", function,
                  outcome.message.data());
  }
  return outcome.status;
}

// Where a handle goes. It is NULL unless the call succeeds.
template <class Handle> void clear(const Ranks &ranks, const char *name, Handle *result) {
  ranks.together([&] { *required(name, result) = nullptr; });
}

} // namespace

int infgmres_petsc_create(MPI_Comm comm, PetscInt local_rows, infgmres_petsc **sweep) {
  if (sweep != nullptr) {
    *sweep = nullptr;
  }
  return guarded("infgmres_petsc_create", [&] {
    Ranks::of(comm)->together([&] {
      required("sweep", sweep);
      if (local_rows < 0) {
        fail(INFGMRES_ERROR_ARGUMENT, "local_rows is ", local_rows,
             ", and must be at least 0; MatGetLocalSize gives it");
      }
    });
    *required("sweep", sweep) = new infgmres_petsc(comm, local_rows);
  });
}

int infgmres_petsc_define_function(infgmres_petsc *sweep, const char *name,
                                   infgmres_function_callback function, void *context) {
  return guarded(__func__, [&] {
    required("sweep", sweep)->define([&] { return function_definition(name, function, context); });
  });
}

int infgmres_petsc_define_value_function(infgmres_petsc *sweep, const char *name,
                                         infgmres_value_callback function, void *context) {
  return guarded(__func__, [&] {
    required("sweep", sweep)->define([&] {
      return value_function_definition(name, function, context);
    });
  });
}

int infgmres_petsc_define_constant(infgmres_petsc *sweep, const char *name, const double *value,
                                   int flags) {
  return guarded(__func__, [&] {
    required("sweep", sweep)->define([&] { return constant_definition(name, value, flags); });
  });
}

int infgmres_petsc_define_table(infgmres_petsc *sweep, const char *name, int64_t count,
                                const double *points, const double *values,
                                const char *interpolation, int flags) {
  return guarded(__func__, [&] {
    required("sweep", sweep)->define([&] {
      return table_definition(name, count, points, values, interpolation, flags);
    });
  });
}

int infgmres_petsc_change_constant(infgmres_petsc *sweep, const char *name, const double *value,
                                   int flags) {
  return guarded(__func__, [&] { required("sweep", sweep)->change_constant(name, value, flags); });
}

int infgmres_petsc_add_term(infgmres_petsc *sweep, const char *coefficient, Mat matrix) {
  return guarded(__func__, [&] {
    required("sweep", sweep)->add_term(Sweep::Role::system, coefficient, matrix);
  });
}

int infgmres_petsc_add_preconditioner_term(infgmres_petsc *sweep, const char *coefficient,
                                           Mat matrix) {
  return guarded(__func__, [&] {
    required("sweep", sweep)->add_term(Sweep::Role::preconditioner, coefficient, matrix);
  });
}

int infgmres_petsc_set_rhs(infgmres_petsc *sweep, PetscInt columns, const Vec *b) {
  return guarded(__func__, [&] { required("sweep", sweep)->set_rhs(columns, b); });
}

int infgmres_petsc_add_rhs_term(infgmres_petsc *sweep, const char *coefficient, PetscInt columns,
                                const Vec *b) {
  return guarded(__func__,
                 [&] { required("sweep", sweep)->add_rhs_term(coefficient, columns, b); });
}

int infgmres_petsc_get_solver(infgmres_petsc *sweep, infgmres_solver **solver) {
  return guarded(__func__, [&] {
    clear(required("sweep", sweep)->ranks(), "solver", solver);
    *solver = sweep->solver();
  });
}

int infgmres_petsc_get_ksp(infgmres_petsc *sweep, KSP *ksp) {
  return guarded(__func__, [&] {
    clear(required("sweep", sweep)->ranks(), "ksp", ksp);
    *ksp = sweep->ksp();
  });
}

int infgmres_petsc_set_outputs(infgmres_petsc *sweep, PetscInt count, const Vec *c) {
  return guarded(__func__, [&] { required("sweep", sweep)->set_outputs(count, c); });
}

int infgmres_petsc_solve(infgmres_petsc *sweep) {
  return guarded(__func__, [&] { return required("sweep", sweep)->solve(); });
}

int infgmres_petsc_iterate(infgmres_petsc *sweep, int64_t steps) {
  return guarded(__func__, [&] { return required("sweep", sweep)->iterate(steps); });
}

int infgmres_petsc_evaluate(const infgmres_petsc *sweep, PetscScalar mu, const Vec *x,
                            double *residual) {
  return guarded(__func__, [&] { return required("sweep", sweep)->evaluate(mu, x, residual); });
}

int infgmres_petsc_outputs(const infgmres_petsc *sweep, PetscScalar mu, PetscScalar *outputs) {
  return guarded(__func__, [&] { return required("sweep", sweep)->outputs(mu, outputs); });
}

int infgmres_petsc_evaluate_parts(const infgmres_petsc *sweep, PetscScalar mu, const Vec *real,
                                  const Vec *imag, double *residual) {
  return guarded(
      __func__, [&] { return required("sweep", sweep)->evaluate_parts(mu, real, imag, residual); });
}

int infgmres_petsc_outputs_parts(const infgmres_petsc *sweep, PetscScalar mu, double *real,
                                 double *imag) {
  return guarded(__func__, [&] { return required("sweep", sweep)->outputs_parts(mu, real, imag); });
}

int infgmres_petsc_error(const infgmres_petsc *sweep, PetscScalar mu, double *error,
                         double *output_error) {
  return guarded(__func__,
                 [&] { return required("sweep", sweep)->error(mu, error, output_error); });
}

int infgmres_petsc_save(MPI_Comm comm, const infgmres_solution *solution, const char *path) {
  return guarded(__func__, [&] { save(*Ranks::of(comm), solution, path); });
}

int infgmres_petsc_load(MPI_Comm comm, PetscInt local_rows, const char *path,
                        const infgmres_problem *functions, infgmres_solution **solution) {
  return guarded(__func__, [&] {
    const std::shared_ptr<Ranks> ranks = Ranks::of(comm);
    clear(*ranks, "solution", solution);
    *solution = load(*ranks, local_rows, path, functions).release();
  });
}

// After PetscFinalize the objects can no longer be freed, and are left alone.
void infgmres_petsc_destroy(infgmres_petsc *sweep) {
  if (petsc_is_running()) {
    const ErrorTrap trap;
    delete sweep;
  }
}

const char *infgmres_petsc_last_error() { return last_message.data(); }
