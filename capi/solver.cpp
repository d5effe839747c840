#include "base/limits.hpp"
#include "boundary.hpp"
#include "solution/view.hpp"
#include "solver/diagnostics.hpp"

using namespace infgmres;
using namespace infgmres::capi;

namespace {

Solver &core_of(infgmres_solver *solver) { return *required("solver", solver)->core; }
const Solver &core_of(const infgmres_solver *solver) { return *required("solver", solver)->core; }

void add_points(Solver &core, Targets targets, MuArray mu) {
  const SmallVector points = mu.to_vector();
  targets.points.insert(targets.points.end(), points.begin(), points.end());
  core.set_targets(std::move(targets));
}

void add_interval(Solver &core, Targets targets, const double *ends, int flags) {
  const MuArray mu = checked_mu("ends", 2, ends, flags);
  if (!is_finite(std::abs(mu[1] - mu[0]))) {
    fail(INFGMRES_ERROR_ARGUMENT, "ends are so far apart that their distance overflows");
  }
  // One order, so that the run does not depend on the one given.
  targets.intervals.push_back(precedes(mu[1], mu[0]) ? Interval{mu[1], mu[0]}
                                                     : Interval{mu[0], mu[1]});
  core.set_targets(std::move(targets));
}

template <class Change> void change_problem(infgmres_solver *solver, const Change &change) {
  Solver &core = core_of(solver);
  std::optional<BlackBoxSolver> &box = solver->black_box;
  if (box) {
    box->check_idle();
  }
  Problem problem = box ? box->problem() : core.builder().space.problem;
  change(problem);
  std::optional<BlackBoxSolver> next_box =
      box ? std::optional(BlackBoxSolver(problem)) : std::nullopt;
  solver->core = core.successor(problem);
  box = std::move(next_box);
}

template <class Integer>
void replace_term(infgmres_solver *solver, Index term, const Integer *offsets,
                  const Integer *indices, const double *values, int flags) {
  change_problem(solver, [&](Problem &problem) {
    check_flags(flags, INFGMRES_COMPLEX | INFGMRES_CSC | INFGMRES_ONE_BASED | INFGMRES_SYMMETRIC |
                           INFGMRES_HERMITIAN);
    problem.replace_matrix<Integer>(
        term, {problem.rows(), required("offsets", offsets), indices, values, flags});
  });
}

} // namespace

int infgmres_solver_create(const infgmres_problem *problem, infgmres_solver **solver) {
  return guarded(__func__, [&] {
    infgmres_solver *&result = cleared("solver", solver);
    required("problem", problem)->core.check_complete();
    const Problem &core = problem->core;
    result = new infgmres_solver{std::make_unique<Solver>(core),
                                 core.has_black_box() ? std::optional(BlackBoxSolver(core))
                                                      : std::nullopt};
  });
}

int infgmres_solver_set_int(infgmres_solver *solver, const char *name, int64_t value) {
  return guarded(__func__,
                 [&] { core_of(solver).set(required("name", name), static_cast<double>(value)); });
}

int infgmres_solver_set_real(infgmres_solver *solver, const char *name, double value) {
  return guarded(__func__, [&] { core_of(solver).set(required("name", name), value); });
}

int infgmres_solver_set_string(infgmres_solver *solver, const char *name, const char *value) {
  return guarded(__func__,
                 [&] { core_of(solver).set(required("name", name), required("value", value)); });
}

int infgmres_solver_get_int(const infgmres_solver *solver, const char *name, int64_t *value) {
  return guarded(__func__, [&] {
    const Readings readings = core_of(solver).readings();
    *required("value", value) = find_setting(required("name", name)).get_integer(readings);
  });
}

int infgmres_solver_get_real(const infgmres_solver *solver, const char *name, double *value) {
  return guarded(__func__, [&] {
    const Readings readings = core_of(solver).readings();
    *required("value", value) = find_setting(required("name", name)).get_real(readings);
  });
}

int infgmres_solver_get_string(const infgmres_solver *solver, const char *name,
                               const char **value) {
  return guarded(__func__, [&] {
    const Readings readings = core_of(solver).readings();
    *required("value", value) = find_setting(required("name", name)).get_string(readings);
  });
}

int infgmres_solver_set_targets(infgmres_solver *solver, int64_t count, const double *mu,
                                int flags) {
  return guarded(__func__,
                 [&] { add_points(core_of(solver), {}, checked_mu("mu", count, mu, flags)); });
}

int infgmres_solver_add_targets(infgmres_solver *solver, int64_t count, const double *mu,
                                int flags) {
  return guarded(__func__, [&] {
    Solver &core = core_of(solver);
    add_points(core, core.targets(), checked_mu("mu", count, mu, flags));
  });
}

int infgmres_solver_set_interval(infgmres_solver *solver, const double *ends, int flags) {
  return guarded(__func__, [&] { add_interval(core_of(solver), {}, ends, flags); });
}

int infgmres_solver_add_interval(infgmres_solver *solver, const double *ends, int flags) {
  return guarded(__func__, [&] {
    Solver &core = core_of(solver);
    add_interval(core, core.targets(), ends, flags);
  });
}

int infgmres_solver_set_outputs(infgmres_solver *solver, int64_t count, const double *c,
                                int flags) {
  return guarded(__func__, [&] {
    Solver &core = core_of(solver);
    const Distribution &distribution = core.builder().space.problem.distribution();
    const Index rows = distribution.rows;
    const bool complex = complex_flag(flags);
    check_extent("c", rows, checked_size("count", count, 0, limits::outputs));
    check_finite("c", required("c", c, rows * count), rows * count, complex);
    Outputs outputs;
    for (Index j = 0; j < count; ++j) {
      outputs.columns.append({c + j * rows * width(complex), rows, complex});
    }
    // Processes must agree on the type, so they go by the flag alone.
    outputs.complex =
        distribution.sum != nullptr ? complex : has_imaginary_part({c, rows * count, complex});
    core.set_outputs(std::move(outputs));
    solver->output_labels.clear();
    solver->outputs_are_new = true;
  });
}

int infgmres_solver_set_sparse_outputs(infgmres_solver *solver, int64_t count,
                                       const int64_t *offsets, const int64_t *indices,
                                       const double *values, int flags) {
  return guarded(__func__, [&] {
    Solver &core = core_of(solver);
    const Distribution &distribution = core.builder().space.problem.distribution();
    Outputs outputs;
    // Processes must agree on the type, so they go by the flag alone.
    outputs.complex = distribution.sum != nullptr && has_complex_flag(flags);
    for (SparseEntries &column :
         checked_columns(checked_size("count", count, 0, limits::outputs), distribution.rows,
                         offsets, indices, values, flags)) {
      outputs.complex = outputs.complex || has_complex_entry(column);
      outputs.columns.append(std::move(column));
    }
    core.set_outputs(std::move(outputs));
    solver->output_labels.clear();
    solver->outputs_are_new = true;
  });
}

int infgmres_solver_define_constant(infgmres_solver *solver, const char *name, const double *value,
                                    int flags) {
  return guarded(__func__, [&] {
    change_problem(solver, [&](Problem &problem) {
      const bool complex = complex_flag(flags);
      check_finite("value", required("value", value), 1, complex);
      problem.redefine(required("name", name), {value[0], complex ? value[1] : 0});
    });
  });
}

int infgmres_solver_replace_term(infgmres_solver *solver, int64_t term, const int64_t *offsets,
                                 const int64_t *indices, const double *values, int flags) {
  return guarded(__func__, [&] { replace_term(solver, term, offsets, indices, values, flags); });
}

int infgmres_solver_replace_term_i32(infgmres_solver *solver, int64_t term, const int32_t *offsets,
                                     const int32_t *indices, const double *values, int flags) {
  return guarded(__func__, [&] { replace_term(solver, term, offsets, indices, values, flags); });
}

int infgmres_solver_set_transposed_inner_callback(infgmres_solver *solver,
                                                  infgmres_inner_callback solve, void *context) {
  return guarded(__func__, [&] {
    core_of(solver).set_transposed_inner_callback({solve, context});
  });
}

int infgmres_solver_set_inner_callback(infgmres_solver *solver, infgmres_inner_callback solve,
                                       void *context) {
  return guarded(__func__, [&] { core_of(solver).set_inner_callback({solve, context}); });
}

int infgmres_solver_set_block_callback(infgmres_solver *solver, infgmres_block_callback solve,
                                       void *context) {
  return guarded(__func__, [&] {
    Solver &core = core_of(solver);
    const InnerCallback inner = core.builder().inverse.callback();
    if (inner.solve == nullptr && solve != nullptr) {
      fail(INFGMRES_ERROR_STATE, "a block callback works beside an inner callback: call "
                                 "infgmres_solver_set_inner_callback first");
    }
    core.set_inner_callback({inner.solve, inner.context, solve, context});
  });
}

int infgmres_solver_set_checkpoint(infgmres_solver *solver, const char *path) {
  return guarded(__func__, [&] {
    if (required("solver", solver)->black_box && path != nullptr) {
      fail(INFGMRES_ERROR_STATE, "a checkpoint needs A and b as terms, not as a black box");
    }
    core_of(solver).set_checkpoint(path != nullptr ? std::optional<std::string>(path)
                                                   : std::nullopt);
  });
}

int infgmres_solver_set_output_label(infgmres_solver *solver, int64_t output, const char *label) {
  return guarded(__func__, [&] {
    const Index count = core_of(solver).builder().declared().columns.columns();
    check_output(output, count);
    std::string text = required("label", label);
    solver->output_labels.resize(count);
    solver->output_labels[output] = std::move(text);
  });
}

int infgmres_solver_set_progress_callback(infgmres_solver *solver,
                                          infgmres_progress_callback progress, void *context) {
  return guarded(__func__, [&] { core_of(solver).set_progress_callback({progress, context}); });
}

int infgmres_solver_iterate(infgmres_solver *solver, int64_t steps) {
  return guarded(__func__, [&] {
    if (required("solver", solver)->black_box) {
      fail(INFGMRES_ERROR_STATE, "a problem with a black box needs infgmres_solver_solve");
    }
    return core_of(solver).iterate(steps);
  });
}

int infgmres_solver_solve(infgmres_solver *solver) {
  return guarded(__func__, [&] {
    Solver &core = core_of(solver);
    solver->outputs_are_new = false;
    if (solver->black_box) {
      return solver->black_box->solve(solver->core);
    }
    const Problem &problem = core.builder().space.problem;
    return problem.formulas().loads.size() == 1 && core.outputs_are_smaller_side(problem.columns())
               ? core.solve_from_outputs()
               : core.solve();
  });
}

int infgmres_solver_solution(const infgmres_solver *solver, infgmres_solution **solution) {
  return guarded(__func__, [&] {
    infgmres_solution *&result = cleared("solution", solution);
    const Solver &core = core_of(solver);
    Solution x = solver->black_box ? solver->black_box->solution(core) : core.solution();
    if (!solver->outputs_are_new && !solver->output_labels.empty() &&
        std::ssize(solver->output_labels) == shape_in_view(x).outputs) {
      x.amend([labels = solver->output_labels](Solution &each) { each.output_labels = labels; });
    }
    result = new infgmres_solution{std::move(x)};
  });
}

int infgmres_solver_history(const infgmres_solver *solver, const char *name, int64_t capacity,
                            double *values, int64_t *count) {
  return guarded(__func__, [&] {
    const std::vector<double> all = history_of(core_of(solver).builder(), required("name", name));
    required("values", values, checked_size("capacity", capacity, 0));
    *required("count", count) = std::ssize(all);
    std::copy_n(all.begin(), std::min(capacity, *count), values);
  });
}

int infgmres_solver_poles(const infgmres_solver *solver, int64_t capacity, double *poles,
                          double *errors, int64_t *count) {
  return guarded(__func__, [&] {
    const std::vector<Pole> all = estimate_poles(core_of(solver).swept());
    required("poles", poles, checked_size("capacity", capacity, 0));
    *required("count", count) = std::ssize(all);
    for (Index i = 0; i < std::min(capacity, *count); ++i) {
      as<Complex>(poles)[i] = all[i].mu;
      if (errors != nullptr) {
        errors[i] = all[i].error;
      }
    }
  });
}

int infgmres_solver_convergence_factor(const infgmres_solver *solver, int64_t outliers,
                                       int64_t count, const double *mu, double *factor, int flags) {
  return guarded(__func__, [&] {
    const Builder &builder = core_of(solver).swept();
    const SmallVector points = checked_mu("mu", count, mu, flags).to_vector();
    required("factor", factor, count);
    std::ranges::copy(convergence_factors(builder, checked_size("outliers", outliers, 0), points),
                      factor);
  });
}

void infgmres_solver_destroy(infgmres_solver *solver) { delete solver; }
