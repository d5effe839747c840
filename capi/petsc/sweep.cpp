#include "sweep.hpp"

#include <algorithm>

namespace infgmres::petsc {
namespace {

template <class T> std::string_view bytes_of(const T &value) {
  return {reinterpret_cast<const char *>(&value), sizeof value};
}

const double *as_doubles(const PetscScalar *values) {
  return reinterpret_cast<const double *>(values);
}

void check_argument(PetscErrorCode code) { check(code, INFGMRES_ERROR_ARGUMENT); }

// An optimized PETSc does not check this itself.
void check_class(const char *name, PetscObject object, PetscClassId wanted, const char *kind) {
  PetscClassId found = 0;
  check_argument(PetscObjectGetClassId(required(name, object), &found));
  if (found != wanted) {
    fail(INFGMRES_ERROR_ARGUMENT, name, " is not a ", kind);
  }
}

CoreSolution declared_outputs(const infgmres_solution *solution) {
  if (property(solution, "output_count") == 0) {
    fail(INFGMRES_ERROR_STATE,
         "no outputs were declared: call infgmres_petsc_set_outputs before solve");
  }
  infgmres_solution *declared = nullptr;
  check_core(infgmres_solution_outputs(solution, &declared));
  return CoreSolution(declared);
}

int evaluate_complex(const infgmres_solution *solution, Complex mu, std::vector<Complex> &values,
                     double *residual) {
  return infgmres_solution_evaluate(solution, 1, reinterpret_cast<const double *>(&mu),
                                    reinterpret_cast<double *>(values.data()), residual,
                                    INFGMRES_COMPLEX);
}

// For a term that is only tried out.
int never_applied(void *, const double *, double *) { return 1; }

} // namespace

Sweep::Sweep(MPI_Comm comm, PetscInt rows)
    : shared_ranks_(Ranks::of(comm)), rows_(rows), first_row_(ranks_.total_of_lower_ranks(rows)),
      all_rows_(ranks_.total(rows)), inner_(comm, ranks_, a_, p_, held_) {
  if (all_rows_ == 0) {
    fail(INFGMRES_ERROR_ARGUMENT, "local_rows is 0 on all ranks");
  }
  ranks_.together([&] {
    a_.problem = blank_problem();
    p_.problem = blank_problem();
  });
}

CoreProblem Sweep::blank_problem() {
  infgmres_problem *created = nullptr;
  check_core(infgmres_problem_create_distributed(rows_, first_row_, all_rows_, Ranks::sum, &ranks_,
                                                 &created));
  CoreProblem problem(created);
  for (const Definition &definition : definitions_) {
    check_core(definition.give_to(created));
  }
  return problem;
}

// The core cannot take a change back, so no rank makes one before all have tried it out.
template <class Change> void Sweep::rehearse(const Change &change) {
  if (solver_) {
    fail(INFGMRES_ERROR_STATE, "the problem cannot change once its solver exists");
  }
  ranks_.together([&] { check_core(change(blank_problem().get())); });
}

Definition Sweep::agreed(const std::function<Definition()> &make) const {
  Definition definition;
  ranks_.together([&] { definition = make(); });
  ranks_.require_same("name", definition.name);
  ranks_.require_same(("the meaning of " + definition.name).c_str(), definition.fingerprint);
  return definition;
}

void Sweep::define(const std::function<Definition()> &make) {
  Definition definition = agreed(make);
  rehearse(definition.give_to);
  ranks_.together([&] {
    check_core(definition.give_to(a_.problem.get()));
    check_core(definition.give_to(p_.problem.get()));
    definitions_.push_back(std::move(definition));
  });
}

// The KSP takes its coefficients from the two problems, which are therefore made anew.
void Sweep::change_constant(const char *name, const double *value, int flags) {
  Definition changed = agreed([&] { return constant_definition(name, value, flags); });
  infgmres_solver *core = solver();
  ranks_.together([&] {
    check_core(infgmres_solver_define_constant(core, name, value, flags));
    inner_.forget_center();
    std::ranges::replace_if(
        definitions_, [&](const Definition &each) { return each.name == name; }, changed);
    for (Terms *terms : {&a_, &p_}) {
      CoreProblem problem = blank_problem();
      for (const std::unique_ptr<Term> &term : terms->list) {
        term->add_to(problem.get());
      }
      terms->problem = std::move(problem);
    }
  });
}

void Sweep::check_matrix(Mat matrix) const {
  check_class("matrix", as_object(matrix), MAT_CLASSID, "Mat");
  ranks_.check_communicator("matrix", as_object(matrix));
  PetscBool assembled = PETSC_FALSE, multiplies = PETSC_FALSE;
  check_argument(MatAssembled(matrix, &assembled));
  if (!assembled) {
    fail(INFGMRES_ERROR_ARGUMENT, "matrix is not assembled: call MatAssemblyEnd first");
  }
  PetscInt rows = 0, columns = 0;
  check_argument(MatGetLocalSize(matrix, &rows, &columns));
  if (rows != rows_ || columns != rows_) {
    fail(INFGMRES_ERROR_ARGUMENT, "matrix has the local size ", rows, " x ", columns,
         ", but the problem has ", rows_, " local rows");
  }
  check_argument(MatHasOperation(matrix, MATOP_MULT, &multiplies));
  if (!multiplies) {
    fail(INFGMRES_ERROR_ARGUMENT, "matrix has no MatMult");
  }
}

void Sweep::add_term(Role role, const char *coefficient, Mat matrix) {
  rehearse([&](infgmres_problem *problem) {
    check_matrix(matrix);
    return infgmres_problem_add_operator(problem, coefficient, never_applied, nullptr, 0);
  });
  ranks_.require_same("coefficient", coefficient);
  MatType type = nullptr;
  check_argument(MatGetType(matrix, &type));
  ranks_.require_same("the type of matrix", type);

  Terms &terms = role == Role::system ? a_ : p_;
  ranks_.together([&] {
    const std::string label = (role == Role::system ? "term " : "preconditioner term ") +
                              std::to_string(terms.list.size() + 1) + " (\"" + coefficient + "\")";
    auto term = std::make_unique<Term>(label, coefficient, matrix, held_);
    terms.list.reserve(terms.list.size() + 1);
    term->add_to(terms.problem.get());
    terms.list.push_back(std::move(term));
  });
}

void Sweep::check_vectors(const char *name, PetscInt count, const Vec *vectors) const {
  for (PetscInt i = 0; i < count; ++i) {
    const std::string entry = std::string(name) + "[" + std::to_string(i) + "]";
    check_class(entry.c_str(), as_object(vectors[i]), VEC_CLASSID, "Vec");
    ranks_.check_communicator(entry.c_str(), as_object(vectors[i]));
    PetscInt rows = 0;
    check_argument(VecGetLocalSize(vectors[i], &rows));
    if (rows != rows_) {
      fail(INFGMRES_ERROR_ARGUMENT, entry, " has ", rows, " local rows, but the problem has ",
           rows_);
    }
  }
}

std::vector<PetscScalar> Sweep::local_entries(const char *name, PetscInt count,
                                              const Vec *vectors) const {
  std::vector<PetscScalar> entries;
  ranks_.together([&] {
    check_vectors(name, count, count == 0 ? vectors : required(name, vectors));
    for (PetscInt i = 0; i < count; ++i) {
      const ReadEntries column(vectors[i]);
      entries.insert(entries.end(), column.begin(), column.end());
    }
  });
  return entries;
}

void Sweep::set_rhs(PetscInt columns, const Vec *b) {
  ranks_.require_same("columns", bytes_of(columns));
  const std::vector<PetscScalar> entries = local_entries("b", columns, b);
  const auto set = [&](infgmres_problem *problem) {
    return infgmres_problem_set_rhs(problem, columns, as_doubles(entries.data()), scalar_flags);
  };
  rehearse(set);
  ranks_.together([&] { check_core(set(a_.problem.get())); });
}

void Sweep::add_rhs_term(const char *coefficient, PetscInt columns, const Vec *b) {
  ranks_.require_same("columns", bytes_of(columns));
  const std::vector<PetscScalar> entries = local_entries("b", columns, b);
  const auto add = [&](infgmres_problem *problem) {
    return infgmres_problem_add_rhs_term(problem, coefficient, columns, as_doubles(entries.data()),
                                         scalar_flags);
  };
  rehearse(add);
  ranks_.require_same("coefficient", coefficient);
  ranks_.together([&] { check_core(add(a_.problem.get())); });
}

void Sweep::set_outputs(PetscInt count, const Vec *c) {
  ranks_.require_same("count", bytes_of(count));
  const std::vector<PetscScalar> entries = local_entries("c", count, c);
  // The core would refuse these on one rank, after the others have taken theirs.
  ranks_.together([&] {
    if (std::ranges::any_of(entries, [](PetscScalar v) { return PetscIsInfOrNanScalar(v); })) {
      fail(INFGMRES_ERROR_ARGUMENT, "c has an entry that is not finite");
    }
  });
  infgmres_solver *core = solver();
  ranks_.together([&] {
    check_core(infgmres_solver_set_outputs(core, count, as_doubles(entries.data()), scalar_flags));
  });
}

infgmres_solver *Sweep::solver() {
  if (!solver_) {
    CoreSolver solver;
    ranks_.together([&] {
      int64_t columns = 0;
      check_core(infgmres_problem_get_int(a_.problem.get(), "columns", &columns));
      if (a_.list.empty() || columns == 0) {
        fail(INFGMRES_ERROR_STATE, "the problem is incomplete: call infgmres_petsc_",
             a_.list.empty() ? "add_term" : "set_rhs", " first");
      }
      infgmres_solver *created = nullptr;
      check_core(infgmres_solver_create(a_.problem.get(), &created));
      solver.reset(created);
      inner_.serve(created);
    });
    solver_ = std::move(solver);
  }
  return solver_.get();
}

template <class Call> Failure Sweep::run(const Call &call) {
  infgmres_solver *core = solver();
  ranks_.together([&] {
    for (const Terms *terms : {&a_, &p_}) {
      std::ranges::for_each(terms->list, &Term::check_unchanged);
    }
  });
  held_.forget();
  const int status = call(core);
  if (status < 0) {
    inner_.forget_center();
  }
  if (status == INFGMRES_ERROR_CALLBACK) {
    ranks_.together([&] { held_.release(); });
  }
  try {
    return check_core(status);
  } catch (const Failure &failure) {
    if (status == INFGMRES_ERROR_INNER_SOLVER) {
      fail(status, failure.message.data(), "; ", inner_.verdict());
    }
    throw;
  }
}

Failure Sweep::solve() { return run(infgmres_solver_solve); }

Failure Sweep::iterate(int64_t steps) {
  ranks_.require_same("steps", bytes_of(steps));
  return run([steps](infgmres_solver *core) { return infgmres_solver_iterate(core, steps); });
}

// The call takes a solution, communicates nothing, and returns a status of the core.
template <class Call> Failure Sweep::read_solution(PetscScalar mu, const Call &call) const {
  ranks_.require_same("mu", bytes_of(mu));
  Failure warning;
  ranks_.together([&] {
    infgmres_solution *snapshot = nullptr;
    const int found = solver_ ? infgmres_solver_solution(solver_.get(), &snapshot) : 0;
    const CoreSolution solution(snapshot);
    if (!solver_ || found == INFGMRES_ERROR_STATE) {
      fail(INFGMRES_ERROR_STATE, "there is no solution yet: call infgmres_petsc_solve first");
    }
    check_core(found);
    const int status = call(snapshot);
    if (status == INFGMRES_ERROR_COMPLEX_RESULT) {
      fail(status, "x is complex at mu = ", mu,
           ", and PETSc is real: call infgmres_petsc_evaluate_parts or "
           "infgmres_petsc_outputs_parts");
    }
    warning = check_core(status);
  });
  return warning;
}

Failure Sweep::outputs(PetscScalar mu, PetscScalar *values) const {
  return read_solution(mu, [&](const infgmres_solution *solution) {
    return infgmres_solution_evaluate(declared_outputs(solution).get(), 1, as_doubles(&mu),
                                      reinterpret_cast<double *>(required("outputs", values)),
                                      nullptr, scalar_flags);
  });
}

Failure Sweep::outputs_parts(PetscScalar mu, double *real, double *imag) const {
  return read_solution(mu, [&](const infgmres_solution *solution) {
    const CoreSolution declared = declared_outputs(solution);
    required("real", real);
    required("imag", imag);
    std::vector<Complex> values(property(declared.get(), "rows") * property(solution, "columns"));
    const int status = evaluate_complex(declared.get(), mu, values, nullptr);
    for (std::size_t i = 0; i < values.size() && status >= 0; ++i) {
      real[i] = values[i].real();
      imag[i] = values[i].imag();
    }
    return status;
  });
}

Failure Sweep::error(PetscScalar mu, double *of_x, double *of_outputs) const {
  return read_solution(mu, [&](const infgmres_solution *solution) {
    return infgmres_solution_error(solution, 1, as_doubles(&mu), of_x, of_outputs, scalar_flags);
  });
}

// Returns the number of vectors that x needs.
PetscInt Sweep::check_results(const infgmres_solution *solution, const char *name,
                              const Vec *x) const {
  if (property(solution, "outputs") != 0) {
    fail(INFGMRES_ERROR_STATE, "with keep = outputs there is no x: call infgmres_petsc_outputs");
  }
  const auto columns = static_cast<PetscInt>(property(solution, "columns"));
  check_vectors(name, columns, required(name, x));
  return columns;
}

Failure Sweep::evaluate_parts(PetscScalar mu, const Vec *real, const Vec *imag,
                              double *residual) const {
  int64_t columns = 0;
  std::vector<Complex> entries;
  const Failure warning = read_solution(mu, [&](const infgmres_solution *solution) {
    columns = check_results(solution, "real", real);
    check_results(solution, "imag", imag);
    entries.resize(rows_ * columns + 1);
    return evaluate_complex(solution, mu, entries, residual);
  });
  ranks_.together([&] {
    for (int64_t i = 0; i < columns; ++i) {
      const auto column = std::span(entries).subspan(i * rows_, rows_);
      std::ranges::transform(column, WriteEntries(real[i]).begin(),
                             [](Complex value) { return value.real(); });
      std::ranges::transform(column, WriteEntries(imag[i]).begin(),
                             [](Complex value) { return value.imag(); });
    }
  });
  return warning;
}

Failure Sweep::evaluate(PetscScalar mu, const Vec *x, double *residual) const {
  int64_t columns = 0;
  std::vector<PetscScalar> entries;
  const Failure warning = read_solution(mu, [&](const infgmres_solution *solution) {
    if (x != nullptr) {
      columns = check_results(solution, "x", x);
      entries.resize(rows_ * columns + 1); // never NULL, so that a rank without rows acts alike
    }
    return infgmres_solution_evaluate(solution, 1, as_doubles(&mu),
                                      reinterpret_cast<double *>(entries.data()), residual,
                                      scalar_flags);
  });
  ranks_.together([&] {
    for (int64_t i = 0; i < columns; ++i) {
      std::copy_n(entries.begin() + i * rows_, rows_, WriteEntries(x[i]).begin());
    }
  });
  return warning;
}

} // namespace infgmres::petsc
