#include "base/limits.hpp"
#include "boundary.hpp"
#include "formula/functions/table.hpp"

#include <array>

using namespace infgmres;
using namespace infgmres::capi;

namespace {

template <class Integer>
void add_term(infgmres_problem *problem, const char *coefficient, const Integer *offsets,
              const Integer *indices, const double *values, int flags) {
  Problem &core = required("problem", problem)->core;
  check_flags(flags, INFGMRES_COMPLEX | INFGMRES_CSC | INFGMRES_ONE_BASED | INFGMRES_SYMMETRIC |
                         INFGMRES_HERMITIAN);
  core.add_matrix<Integer>(required("coefficient", coefficient),
                           {core.rows(), required("offsets", offsets), indices, values, flags});
}

Problem &checked_for_rhs(infgmres_problem *problem, Index columns, const double *b) {
  Problem &core = required("problem", problem)->core;
  checked_size("columns", columns, 1, limits::rhs_vectors);
  check_extent("b", core.rows(), columns);
  required("b", b, core.rows());
  return core;
}

Loads checked_loads(const Problem &problem, Index columns, const int64_t *offsets,
                    const int64_t *indices, const double *values, int flags) {
  // Processes must agree on the type, so they go by the flag alone.
  const bool forced = problem.distribution().sum != nullptr && has_complex_flag(flags);
  Loads loads;
  for (SparseEntries &column :
       checked_columns(checked_size("columns", columns, 1, limits::rhs_vectors), problem.rows(),
                       offsets, indices, values, flags)) {
    const bool complex = forced || has_complex_entry(column);
    loads.push_back(std::make_shared<Load>(problem.rows(), std::move(column), complex));
  }
  return loads;
}

SmallVector finite_numbers(const char *name, const double *given, Index count, bool complex) {
  check_finite(name, required(name, given), count, complex);
  SmallVector numbers(count);
  convert(given, complex, count, reinterpret_cast<double *>(numbers.data()), true);
  return numbers;
}

template <class Body>
int taking_input(const char *function, infgmres_problem *problem, const Body &body) {
  const int status = guarded(function, body);
  if (status != INFGMRES_OK && problem != nullptr) {
    problem->refused_input = true;
  }
  return status;
}

void assemble_into(Problem &sample, Complex mu, infgmres_assembly_callback assemble,
                   void *context) {
  infgmres_problem handle{sample};
  const int status = assemble(context, reinterpret_cast<const double *>(&mu), &handle);
  if (handle.refused_input) {
    const std::string_view refusal = infgmres_last_error(); // "function: cause"
    const bool of_a = refusal.starts_with("infgmres_problem_add_term");
    fail(INFGMRES_ERROR_CALLBACK, "at mu = ", mu, ", the black box gave ", of_a ? "an A" : "a b",
         " that was refused", refusal.substr(std::min(refusal.find(": "), refusal.size())));
  }
  if (status != 0) {
    fail(INFGMRES_ERROR_CALLBACK, "at mu = ", mu, ", the callback of the black box returned ",
         status);
  }
  sample = std::move(handle.core);
}

Outcome residuals_with_black_box(const Problem &problem, std::span<const Complex> mu,
                                 const double *x, bool complex, double *residual) {
  Outcome outcome;
  for (Index i = 0; i < std::ssize(mu); ++i) {
    const Index first = i * problem.columns();
    const Outcome one =
        true_residuals(problem.frozen_at(mu[i]), mu.subspan(i, 1),
                       x + first * problem.rows() * width(complex), complex, residual + first);
    outcome = one.status == INFGMRES_OK ? outcome : one;
  }
  return outcome;
}

Table::Interpolation interpolation_named(std::string_view name) {
  const auto *found = std::ranges::find(Table::interpolations, name);
  if (found == Table::interpolations.end()) {
    fail(INFGMRES_ERROR_ARGUMENT, "interpolation is \"", name.substr(0, 64),
         "\", and must be linear, loglog, or pchip for a monotone cubic");
  }
  return static_cast<Table::Interpolation>(found - Table::interpolations.begin());
}

} // namespace

int infgmres_problem_create(int64_t n, infgmres_problem **problem) {
  return guarded(__func__, [&] {
    infgmres_problem *&result = cleared("problem", problem);
    checked_size("n", n, 1, limits::rows);
    result = new infgmres_problem{Problem({n, 0, n})};
  });
}

int infgmres_problem_create_distributed(int64_t n, int64_t first_row, int64_t global_n,
                                        infgmres_sum_callback sum, void *context,
                                        infgmres_problem **problem) {
  return guarded(__func__, [&] {
    infgmres_problem *&result = cleared("problem", problem);
    checked_size("n", n, 0, limits::rows);
    checked_size("global_n", global_n, 1, limits::entries);
    if (first_row < 0 || first_row > global_n - n) {
      fail(INFGMRES_ERROR_ARGUMENT, "first_row is ", first_row, " and n is ", n,
           ", which is outside the global_n = ", global_n, " rows");
    }
    result = new infgmres_problem{Problem({n, first_row, global_n, required("sum", sum), context})};
  });
}

int infgmres_problem_define_function(infgmres_problem *problem, const char *name,
                                     infgmres_function_callback function, void *context) {
  return guarded(__func__, [&] {
    required("problem", problem)
        ->core.define(
            {required("name", name), SeriesCallback{required("function", function), context}});
  });
}

int infgmres_problem_define_value_function(infgmres_problem *problem, const char *name,
                                           infgmres_value_callback function, void *context) {
  return guarded(__func__, [&] {
    required("problem", problem)
        ->core.define(
            {required("name", name), ValueCallback{required("function", function), context}});
  });
}

int infgmres_problem_define_constant(infgmres_problem *problem, const char *name,
                                     const double *value, int flags) {
  return guarded(__func__, [&] {
    required("problem", problem)
        ->core.define(
            {required("name", name), finite_numbers("value", value, 1, complex_flag(flags))[0]});
  });
}

int infgmres_problem_define_table(infgmres_problem *problem, const char *name, int64_t count,
                                  const double *points, const double *values,
                                  const char *interpolation, int flags) {
  return guarded(__func__, [&] {
    Problem &core = required("problem", problem)->core;
    check_new_name(required("name", name), core.functions());
    check_flags(flags, INFGMRES_COMPLEX | INFGMRES_HOLD_ENDS);
    checked_size("count", count, 2, limits::table_rows);
    check_finite("points", required("points", points), count, false);
    core.define({name, std::make_shared<const Table>(
                           name, std::vector(points, points + count),
                           finite_numbers("values", values, count, (flags & INFGMRES_COMPLEX) != 0),
                           interpolation_named(required("interpolation", interpolation)),
                           (flags & INFGMRES_HOLD_ENDS) != 0)});
  });
}

int infgmres_problem_add_term(infgmres_problem *problem, const char *coefficient,
                              const int64_t *offsets, const int64_t *indices, const double *values,
                              int flags) {
  return taking_input(__func__, problem,
                      [&] { add_term(problem, coefficient, offsets, indices, values, flags); });
}

int infgmres_problem_add_term_i32(infgmres_problem *problem, const char *coefficient,
                                  const int32_t *offsets, const int32_t *indices,
                                  const double *values, int flags) {
  return taking_input(__func__, problem,
                      [&] { add_term(problem, coefficient, offsets, indices, values, flags); });
}

int infgmres_problem_add_operator(infgmres_problem *problem, const char *coefficient,
                                  infgmres_operator_callback apply, void *context, int flags) {
  return guarded(__func__, [&] {
    required("problem", problem)
        ->core.add_operator(required("coefficient", coefficient),
                            {nullptr, required("apply", apply), context, complex_flag(flags)});
  });
}

int infgmres_problem_set_operator_transpose(infgmres_problem *problem, int64_t term,
                                            infgmres_operator_callback apply, void *context) {
  return guarded(__func__, [&] {
    required("problem", problem)->core.set_transpose(term, required("apply", apply), context);
  });
}

int infgmres_problem_set_rhs(infgmres_problem *problem, int64_t columns, const double *b,
                             int flags) {
  return taking_input(__func__, problem, [&] {
    checked_for_rhs(problem, columns, b).set_rhs(columns, b, complex_flag(flags));
  });
}

int infgmres_problem_add_rhs_term(infgmres_problem *problem, const char *coefficient,
                                  int64_t columns, const double *b, int flags) {
  return taking_input(__func__, problem, [&] {
    checked_for_rhs(problem, columns, b)
        .add_rhs(required("coefficient", coefficient), columns, b, complex_flag(flags));
  });
}

int infgmres_problem_set_sparse_rhs(infgmres_problem *problem, int64_t columns,
                                    const int64_t *offsets, const int64_t *indices,
                                    const double *values, int flags) {
  return taking_input(__func__, problem, [&] {
    Problem &core = required("problem", problem)->core;
    core.set_rhs(checked_loads(core, columns, offsets, indices, values, flags));
  });
}

int infgmres_problem_add_sparse_rhs_term(infgmres_problem *problem, const char *coefficient,
                                         int64_t columns, const int64_t *offsets,
                                         const int64_t *indices, const double *values, int flags) {
  return taking_input(__func__, problem, [&] {
    Problem &core = required("problem", problem)->core;
    const Expression parsed(required("coefficient", coefficient), core.functions());
    core.add_rhs(parsed, checked_loads(core, columns, offsets, indices, values, flags));
  });
}

int infgmres_problem_set_black_box(infgmres_problem *problem, int64_t columns,
                                   infgmres_assembly_callback assemble, void *context) {
  return guarded(__func__, [&] {
    Problem &core = required("problem", problem)->core;
    checked_size("columns", columns, 0, limits::rhs_vectors);
    required("assemble", assemble);
    core.set_black_box(
        {[=](Complex mu, Problem &sample) { assemble_into(sample, mu, assemble, context); },
         columns});
  });
}

int infgmres_problem_get_int(const infgmres_problem *problem, const char *name, int64_t *value) {
  return guarded(__func__, [&] {
    const Problem &core = required("problem", problem)->core;
    constexpr auto names = std::to_array<std::string_view>({"rows", "columns", "terms", "complex"});
    const std::array<Index, names.size()> values{core.rows(), core.columns(),
                                                 std::ssize(core.terms()), core.complex() ? 1 : 0};
    *required("value", value) = values[find_name("name", required("name", name), names)];
  });
}

int infgmres_problem_coefficients(const infgmres_problem *problem, int64_t count, const double *mu,
                                  double *values, int flags) {
  return guarded(__func__, [&] {
    const std::vector<Expression> &terms = required("problem", problem)->core.formulas().terms;
    const MuArray points = checked_mu("mu", count, mu, flags);
    required("values", values, count * std::ssize(terms));
    Outcome outcome;
    SmallVector all;
    for (Index i = 0; i < count; ++i) {
      for (const Expression &term : terms) {
        const Complex value = all.emplace_back(term.value(points[i]));
        if (!is_finite(value)) {
          outcome = {INFGMRES_WARNING_COEFFICIENT, join("the coefficient \"", term.text(),
                                                        "\" is not finite at mu = ", points[i])};
        } else if (value.imag() != 0 && !has_complex_flag(flags)) {
          fail(INFGMRES_ERROR_COMPLEX_RESULT, "the coefficient \"", term.text(),
               "\" is complex at mu[", i, "] = ", points[i],
               ": pass INFGMRES_COMPLEX | INFGMRES_REAL_MU in flags");
        }
      }
    }
    convert(reinterpret_cast<const double *>(all.data()), true, std::ssize(all), values,
            has_complex_flag(flags));
    return outcome;
  });
}

int infgmres_problem_residual(const infgmres_problem *problem, int64_t count, const double *mu,
                              const double *x, double *residual, int flags) {
  return guarded(__func__, [&] {
    const Problem &core = required("problem", problem)->core;
    SmallVector points;
    check_together(core.distribution(), [&] {
      core.check_complete();
      points = checked_mu("mu", count, mu, flags).to_vector();
      check_extent("x", core.rows(), core.columns() * count);
      required("x", x, core.rows() * count);
      required("residual", residual, count);
      Fingerprint shared = core.fingerprint() << flags;
      std::ranges::for_each(points, [&](Complex point) { shared << point; });
      return shared;
    });
    return (core.has_black_box() ? residuals_with_black_box : true_residuals)(
        core, points, x, has_complex_flag(flags), residual);
  });
}

void infgmres_problem_destroy(infgmres_problem *problem) { delete problem; }
