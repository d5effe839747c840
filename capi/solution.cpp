#include "adjoint/adjoint.hpp"
#include "base/limits.hpp"
#include "boundary.hpp"
#include "family/family_file.hpp"
#include "solution/view.hpp"
#include "storage/join.hpp"
#include "storage/storage.hpp"

#include <array>

using namespace infgmres;
using namespace infgmres::capi;

namespace {

const Solution &core_of(const infgmres_solution *solution) {
  return required("solution", solution)->core;
}

Outcome evaluate(const infgmres_solution *solution, Index count, const double *mu, int flags,
                 Results results) {
  const Solution &core = core_of(solution);
  const MuArray points = checked_mu("mu", count, mu, flags);
  if (results.x != nullptr) {
    check_extent("the result", core.distribution.rows, core.columns * count);
  }
  results.complex = has_complex_flag(flags);
  return evaluate_in_view(core, points, results);
}

const char *path_of_solution(const char *path) {
  if (holds_family(required("path", path))) {
    fail(INFGMRES_ERROR_PARAMETER, "\"", path,
         "\" holds a family, whose parameters need values: read it with infgmres_family_load");
  }
  return path;
}

// What project and select check alike, and then their own checks.
template <class Checks>
void check_for_outputs(const infgmres_solution *solution, Index count, infgmres_solution **outputs,
                       const Checks &checks) {
  if (outputs != nullptr) {
    *outputs = nullptr;
  }
  check_together(core_of(solution).distribution, [&] {
    required("outputs", outputs);
    checked_size("count", count, 1, limits::outputs);
    return checks(solution->core) << count;
  });
}

void check_holds_rows(const Solution &solution, Index first, Index count, Index base) {
  const Distribution &own = solution.distribution;
  if (count > 0 && (first < own.first_row || first - own.first_row > own.rows - count)) {
    fail(INFGMRES_ERROR_ARGUMENT, "this part of a distributed solution holds the ", own.rows,
         " rows from ", own.first_row + base, " on, and not row ",
         (first < own.first_row ? first : first + count - 1) + base, ": join the parts first");
  }
}

} // namespace

int infgmres_solution_evaluate(const infgmres_solution *solution, int64_t count, const double *mu,
                               double *x, double *residual, int flags) {
  return guarded(__func__, [&] {
    return evaluate(solution, count, mu, flags, {.x = x, .residuals = residual});
  });
}

int infgmres_solution_derivative(const infgmres_solution *solution, int64_t count, const double *mu,
                                 double *dx, double *residual, int flags) {
  return guarded(__func__, [&] {
    return evaluate(solution, count, mu, flags,
                    {.x = dx, .derivative = true, .residuals = residual});
  });
}

int infgmres_solution_norm(const infgmres_solution *solution, int64_t count, const double *mu,
                           double *norm, double *residual, int flags) {
  return guarded(__func__, [&] {
    return evaluate(solution, count, mu, flags, {.norms = norm, .residuals = residual});
  });
}

int infgmres_solution_error(const infgmres_solution *solution, int64_t count, const double *mu,
                            double *error, double *output_error, int flags) {
  return guarded(__func__, [&] {
    return evaluate(solution, count, mu, flags, {.errors = error, .output_errors = output_error});
  });
}

int infgmres_solution_outputs(const infgmres_solution *solution, infgmres_solution **outputs) {
  return guarded(__func__, [&] {
    infgmres_solution *&result = cleared("outputs", outputs);
    const Solution &core = core_of(solution);
    if (!core.outputs && core.output_count() == 0) {
      fail(INFGMRES_ERROR_STATE,
           "no outputs were declared: call infgmres_solver_set_outputs before "
           "solve, or infgmres_solution_project now");
    }
    result = new infgmres_solution{core.declared_outputs()};
  });
}

int infgmres_solution_project(const infgmres_solution *solution, int64_t count, const double *c,
                              int flags, infgmres_solution **outputs) {
  return guarded(__func__, [&] {
    check_for_outputs(solution, count, outputs, [&](const Solution &core) {
      check_extent("c", core.distribution.rows, count);
      check_finite("c", required("c", c, core.distribution.rows), core.distribution.rows * count,
                   complex_flag(flags));
      return Fingerprint() << flags;
    });
    *outputs = new infgmres_solution{solution->core.project(count, c, complex_flag(flags))};
  });
}

int infgmres_solution_select(const infgmres_solution *solution, int64_t count, const int64_t *rows,
                             int flags, infgmres_solution **outputs) {
  return guarded(__func__, [&] {
    std::vector<Index> from_zero;
    check_for_outputs(solution, count, outputs, [&](const Solution &core) {
      check_flags(flags, INFGMRES_ONE_BASED);
      const Index base = flags != 0 ? 1 : 0;
      const Index n = core.distribution.global_rows;
      required("rows", rows);
      Fingerprint shared;
      for (Index i = 0; i < count; ++i) {
        if (rows[i] < base || rows[i] >= n + base) {
          fail(INFGMRES_ERROR_ARGUMENT, "rows[", i, "] is ", rows[i], ", outside ", base, "..",
               n - 1 + base, base_hint(base, rows[i] == (base == 0 ? n : 0)));
        }
        if (core.distribution.sum == nullptr) {
          check_holds_rows(core, rows[i] - base, 1, base);
        }
        shared << from_zero.emplace_back(rows[i] - base);
      }
      return shared;
    });
    *outputs = new infgmres_solution{solution->core.select(from_zero)};
  });
}

int infgmres_solution_get_int(const infgmres_solution *solution, const char *name, int64_t *value) {
  return guarded(__func__, [&] {
    const Solution &known = core_of(solution);
    const Solution *whole = known.completed ? known.completed->peek() : nullptr;
    const Solution &core = whole != nullptr ? *whole : known;
    constexpr auto names = std::to_array<std::string_view>(
        {"rows", "columns", "rank", "outputs", "complex", "pieces", "output_count", "terms",
         "rhs_terms", "adjoint_rows", "first_row", "global_rows"});
    const Shape shape = shape_in_view(core);
    const std::array<Index, names.size()> values{
        shape.rows,
        shape.columns,
        core.rank(),
        core.outputs ? 1 : 0,
        core.complex_data ? 1 : 0,
        std::ssize(core.pieces),
        shape.outputs,
        std::ssize(core.formulas->terms),
        std::ssize(core.formulas->loads),
        core.adjoint ? core.adjoint->x.distribution.rows : 0,
        core.distribution.first_row,
        core.view.transposed ? shape.rows : core.distribution.global_rows};
    *required("value", value) = values[find_name("name", required("name", name), names)];
  });
}

int infgmres_solution_get_real(const infgmres_solution *solution, const char *name, double *value) {
  return guarded(__func__, [&] {
    constexpr auto names = std::to_array<std::string_view>({"tolerance", "error_tolerance"});
    const Index place = find_name("name", required("name", name), names);
    const Goal &goal = core_of(solution).goal;
    *required("value", value) = place == 0 ? goal.tolerance : goal.error_tolerance;
  });
}

int infgmres_solution_output_label(const infgmres_solution *solution, int64_t output,
                                   const char **label) {
  return guarded(__func__, [&] {
    const Solution &core = core_of(solution);
    check_output(output, shape_in_view(core).outputs);
    *required("label", label) =
        core.output_labels.empty() ? "" : core.output_labels[output].c_str();
  });
}

int infgmres_solution_join(int64_t count, const infgmres_solution *const *solutions,
                           infgmres_solution **joined) {
  return guarded(__func__, [&] {
    infgmres_solution *&result = cleared("joined", joined);
    std::vector<Solution> all;
    all.reserve(checked_size("count", count, 1));
    for (Index i = 0; i < count; ++i) {
      all.push_back(core_of(required("solutions", solutions)[i]).whole());
    }
    result = new infgmres_solution{join_solutions(std::move(all))};
  });
}

int infgmres_solution_distribute(const infgmres_solution *solution, int64_t n, int64_t first_row,
                                 infgmres_sum_callback sum, void *context,
                                 infgmres_solution **part) {
  return guarded(__func__, [&] {
    infgmres_solution *&result = cleared("part", part);
    const Solution &core = core_of(solution).whole();
    if (core.outputs) {
      fail(INFGMRES_ERROR_STATE,
           "a solution of outputs is not distributed: each process has it all");
    }
    const Index all = core.distribution.global_rows;
    if (n < 0 || first_row < 0 || first_row > all || n > all - first_row) {
      fail(INFGMRES_ERROR_ARGUMENT, "the ", n, " rows from ", first_row, " on are not among the ",
           all, " rows of the solution");
    }
    check_holds_rows(core, first_row, n, 0);
    result = new infgmres_solution{
        with_rows({&core, 1}, {n, first_row, all, required("sum", sum), context})};
  });
}

int infgmres_solution_save(const infgmres_solution *solution, const char *path) {
  return guarded(__func__,
                 [&] { save_solution(core_of(solution).whole(), required("path", path)); });
}

int infgmres_solution_load(const char *path, infgmres_solution **solution) {
  return guarded(__func__, [&] {
    infgmres_solution *&result = cleared("solution", solution);
    result = new infgmres_solution{load_solution(path_of_solution(path), {})};
  });
}

int infgmres_solution_load_with_functions(const char *path, const infgmres_problem *functions,
                                          infgmres_solution **solution) {
  return guarded(__func__, [&] {
    infgmres_solution *&result = cleared("solution", solution);
    result = new infgmres_solution{
        load_solution(path_of_solution(path), required("functions", functions)->core.functions())};
  });
}

void infgmres_solution_destroy(infgmres_solution *solution) { delete solution; }
