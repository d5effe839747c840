// One function a command. Each checks every size that the library has to take on trust.
#include "commands.hpp"

#include "callbacks.hpp"

#include <map>

namespace infgmres_mex {
namespace {

using std::to_string;

std::string shape(const mxArray *array) {
  return to_string(mxGetM(array)) + "-by-" + to_string(mxGetN(array));
}

// The next argument, a matrix with the given number of rows.
const mxArray *columns_of(Call &call, int64_t rows, const std::string &what) {
  const mxArray *array = call.dense(what);
  require(static_cast<int64_t>(mxGetM(array)) == rows,
          what + " must have " + to_string(rows) + " rows, but is " + shape(array));
  return array;
}

int64_t size_of(Call &call, const infgmres_problem *problem, const char *name) {
  int64_t value = 0;
  call.check(library().problem_get_int(problem, name, &value));
  return value;
}

int64_t size_of(Call &call, const infgmres_solution *solution, const char *name) {
  int64_t value = 0;
  call.check(library().solution_get_int(solution, name, &value));
  return value;
}

// Gives the matrix that fill(mu, values) writes: real if it can be, and otherwise complex.
template <class Fill>
void give_values(Call &call, const mxArray *mu_array, bool complex, int64_t rows, int64_t columns,
                 const Fill &fill) {
  const Input mu(mu_array, complex);
  {
    Output values(rows, columns * mu.count(), mu.is_complex());
    const int status = fill(mu, values.data());
    if (status != INFGMRES_ERROR_COMPLEX_RESULT || mu.is_complex()) {
      call.check(status);
      call.give(values.finish());
      return;
    }
  }
  give_values(call, mu_array, true, rows, columns, fill);
}

// ---- Problem ----

void problem_create(Call &call) {
  const int64_t n = call.integer("n");
  const auto create = [&](infgmres_problem **made) { return library().problem_create(n, made); };
  call.give_new<infgmres_problem>(Kind::problem, create).rows = n;
}

void problem_define_function(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const std::string name = call.text("the function's name");
  Callback *context = call.object().keep({call.integer("the slot"), 0, true});
  call.check(library().problem_define_function(problem, name.c_str(), call_function, context));
}

void problem_add_term(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const std::string coefficient = call.text("the coefficient");
  const mxArray *matrix = call.next();
  const std::string form = call.text("the form");
  const size_t n = call.object().rows;
  require(mxIsDouble(matrix) && mxIsSparse(matrix), "a term must be a matrix or a function handle");
  require(mxGetM(matrix) == n && mxGetN(matrix) == n,
          "the matrix for '" + coefficient + "' must be " + to_string(n) + "-by-" + to_string(n) +
              ", but is " + shape(matrix));
  const int triangle = form == "symmetric"   ? INFGMRES_SYMMETRIC
                       : form == "hermitian" ? INFGMRES_HERMITIAN
                                             : 0;
  require(triangle != 0 || form.empty(),
          "the form of a matrix is 'symmetric' or 'hermitian', not '" + form + "'");
  static_assert(sizeof(mwIndex) == sizeof(int64_t), "the gateway needs 64-bit indices");
  const Input values(matrix);
  call.check(library().problem_add_term(problem, coefficient.c_str(),
                                        reinterpret_cast<const int64_t *>(mxGetJc(matrix)),
                                        reinterpret_cast<const int64_t *>(mxGetIr(matrix)),
                                        values.data(), values.flags() | INFGMRES_CSC | triangle));
}

void problem_add_operator(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const std::string coefficient = call.text("the coefficient");
  const int64_t slot = call.integer("the slot");
  const std::string form = call.text("the form");
  const bool complex = form == "complex";
  require(complex || form.empty(),
          "the form of a function handle is 'complex', not '" + form + "'");
  Callback *context = call.object().keep({slot, call.object().rows, complex});
  call.check(library().problem_add_operator(problem, coefficient.c_str(), call_operator, context,
                                            complex ? INFGMRES_COMPLEX : 0));
}

void problem_set_rhs(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const mxArray *array = columns_of(call, call.object().rows, "b");
  const Input b(array);
  call.check(library().problem_set_rhs(problem, mxGetN(array), b.data(), b.flags()));
}

void problem_add_rhs_term(Call &call) {
  infgmres_problem *problem = call.problem_to_change();
  const std::string coefficient = call.text("the coefficient");
  const mxArray *array = columns_of(call, call.object().rows, "b");
  const Input b(array);
  call.check(library().problem_add_rhs_term(problem, coefficient.c_str(), mxGetN(array), b.data(),
                                            b.flags()));
}

void problem_get(Call &call) {
  const infgmres_problem *problem = call.problem();
  call.give(make_real(size_of(call, problem, call.text("the name").c_str())));
}

void problem_coefficients(Call &call) {
  const infgmres_problem *problem = call.problem();
  give_values(call, call.dense("mu"), false, size_of(call, problem, "terms"), 1,
              [&](const Input &mu, double *values) {
                return library().problem_coefficients(problem, mu.count(), mu.data(), values,
                                                      mu.flags());
              });
}

void problem_residual(Call &call) {
  const infgmres_problem *problem = call.problem();
  const mxArray *mu_array = call.dense("mu");
  const mxArray *x_array = columns_of(call, call.object().rows, "x");
  const Input mu(mu_array, mxIsComplex(x_array));
  const Input x(x_array, mu.is_complex());
  const int64_t columns = size_of(call, problem, "columns");
  require(columns == 0 || static_cast<int64_t>(mxGetN(x_array)) == columns * mu.count(),
          "x must have a column for each right-hand side and mu, " +
              to_string(columns * mu.count()) + " in all, but is " + shape(x_array));
  Output residual(columns, mu.count());
  call.check(library().problem_residual(problem, mu.count(), mu.data(), x.data(), residual.data(),
                                        mu.flags()));
  call.give(residual.finish());
}

// ---- Solver ----

void solver_create(Call &call) {
  const infgmres_problem *problem = call.problem();
  call.give_new<infgmres_solver>(
      Kind::solver, [&](infgmres_solver **made) { return library().solver_create(problem, made); });
}

void solver_set(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  const std::string name = call.text("an option's name");
  const std::string what = "the value of '" + name + "'";
  const mxArray *value = call.next();
  call.check(mxIsChar(value)
                 ? library().solver_set_string(solver, name.c_str(), read_text(value, what).c_str())
                 : library().solver_set_real(solver, name.c_str(), read_real(value, what)));
}

void solver_get(Call &call) {
  const infgmres_solver *solver = call.solver();
  const std::string name = call.text("an option's name");
  const char *text = nullptr;
  if (library().solver_get_string(solver, name.c_str(), &text) == INFGMRES_OK) {
    call.give(make_text(text));
    return;
  }
  double value = 0;
  call.check(library().solver_get_real(solver, name.c_str(), &value));
  call.give(make_real(value));
}

template <auto Library::*set> void solver_targets(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  const Input mu(call.dense("mu"));
  call.check((library().*set)(solver, mu.count(), mu.data(), mu.flags()));
}

template <auto Library::*set> void solver_interval(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  const Input ends(call.dense("an interval"));
  require(ends.count() == 2, "an interval has 2 ends, not " + to_string(ends.count()));
  call.check((library().*set)(solver, ends.data(), ends.flags()));
}

// Slot 0 removes the callback.
template <auto Library::*set, auto callback> void solver_callback(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  const int64_t slot = call.integer("the slot");
  Callback *context = slot == 0 ? nullptr : call.object().keep({slot, call.object().rows, false});
  call.check((library().*set)(solver, slot == 0 ? nullptr : callback, context));
}

void solver_iterate(Call &call) {
  infgmres_solver *solver = call.solver_to_change();
  call.check(library().solver_iterate(solver, call.integer("the number of steps")));
}

void solver_solve(Call &call) { call.check(library().solver_solve(call.solver_to_change())); }

void solver_solution(Call &call) {
  const infgmres_solver *solver = call.solver();
  call.give_new<infgmres_solution>(Kind::solution, [&](infgmres_solution **made) {
    return library().solver_solution(solver, made);
  });
}

void solver_history(Call &call) {
  const infgmres_solver *solver = call.solver();
  const std::string name = call.text("the history's name");
  int64_t count = 0;
  call.check(library().solver_history(solver, name.c_str(), 0, nullptr, &count));
  Output values(count, 1);
  call.check(library().solver_history(solver, name.c_str(), count, values.data(), &count));
  call.give(values.finish());
}

void solver_poles(Call &call) {
  const infgmres_solver *solver = call.solver();
  int64_t count = 0;
  call.check(library().solver_poles(solver, 0, nullptr, nullptr, &count));
  Output poles(count, 1, true);
  Output errors(count, 1);
  call.check(library().solver_poles(solver, count, poles.data(), errors.data(), &count));
  call.give(poles.finish());
  call.give(errors.finish());
}

void solver_convergence_factor(Call &call) {
  const infgmres_solver *solver = call.solver();
  const Input mu(call.dense("mu"));
  Output factor(1, mu.count());
  call.check(library().solver_convergence_factor(solver, call.integer("the number of outliers"),
                                                 mu.count(), mu.data(), factor.data(), mu.flags()));
  call.give(factor.finish());
}

// ---- Solution ----

template <auto Library::*evaluate> void solution_values(Call &call) {
  const infgmres_solution *solution = call.solution();
  const mxArray *mu_array = call.dense("mu");
  const int64_t columns = size_of(call, solution, "columns");
  Output residual(columns, mxGetNumberOfElements(mu_array));
  give_values(call, mu_array, size_of(call, solution, "complex") != 0,
              size_of(call, solution, "rows"), columns, [&](const Input &mu, double *x) {
                return (library().*evaluate)(solution, mu.count(), mu.data(), x, residual.data(),
                                             mu.flags());
              });
  call.give(residual.finish());
}

// The residuals, after the norms if those are asked for. Neither takes work of size n.
template <bool with_norms> void solution_measures(Call &call) {
  const infgmres_solution *solution = call.solution();
  const Input mu(call.dense("mu"), true);
  const int64_t columns = size_of(call, solution, "columns");
  Output norm(columns, mu.count());
  Output residual(columns, mu.count());
  const auto measure = with_norms ? library().solution_norm : library().solution_evaluate;
  call.check(measure(solution, mu.count(), mu.data(), with_norms ? norm.data() : nullptr,
                     residual.data(), mu.flags()));
  if (with_norms) {
    call.give(norm.finish());
  }
  call.give(residual.finish());
}

void solution_project(Call &call) {
  const infgmres_solution *solution = call.solution();
  const mxArray *array = columns_of(call, size_of(call, solution, "rows"), "c");
  const Input c(array);
  call.give_new<infgmres_solution>(Kind::solution, [&](infgmres_solution **made) {
    return library().solution_project(solution, mxGetN(array), c.data(), c.flags(), made);
  });
}

void solution_select(Call &call) {
  const infgmres_solution *solution = call.solution();
  const Input numbers(call.dense("the rows"));
  require(!numbers.is_complex(), "the rows must be real");
  std::vector<int64_t> rows(numbers.count());
  for (size_t i = 0; i < rows.size(); ++i) {
    rows[i] = to_integer(numbers.data()[i], "a row");
  }
  call.give_new<infgmres_solution>(Kind::solution, [&](infgmres_solution **made) {
    return library().solution_select(solution, rows.size(), rows.data(), INFGMRES_ONE_BASED, made);
  });
}

void solution_get(Call &call) {
  const infgmres_solution *solution = call.solution();
  const std::string name = call.text("the name");
  double value = 0;
  if (library().solution_get_real(solution, name.c_str(), &value) != INFGMRES_OK) {
    value = size_of(call, solution, name.c_str());
  }
  call.give(make_real(value));
}

void solution_save(Call &call) {
  const infgmres_solution *solution = call.solution();
  call.check(library().solution_save(solution, call.text("the file name").c_str()));
}

template <bool with_functions> void solution_load(Call &call) {
  const infgmres_problem *functions = with_functions ? call.problem() : nullptr;
  const std::string path = call.text("the file name");
  call.give_new<infgmres_solution>(Kind::solution, [&](infgmres_solution **made) {
    return with_functions ? library().solution_load_with_functions(path.c_str(), functions, made)
                          : library().solution_load(path.c_str(), made);
  });
}

// ---- Library ----

// Gives a cell array with a column for each option: its name, type, default and help.
void options(Call &call) {
  const int64_t count = library().option_count();
  Array table(mxCreateCellMatrix(4, count));
  for (int64_t index = 0; index < count; ++index) {
    const char *fields[4] = {};
    call.check(library().option_describe(index, fields, fields + 1, fields + 2, fields + 3));
    for (int row = 0; row < 4; ++row) {
      mxSetCell(table.get(), 4 * index + row, mxCreateString(fields[row]));
    }
  }
  call.give(std::move(table));
}

} // namespace

void run_command(const std::string &name, Call &call) {
  static const std::map<std::string, void (*)(Call &)> commands = {
      {"problem_create", problem_create},
      {"problem_define_function", problem_define_function},
      {"problem_add_term", problem_add_term},
      {"problem_add_operator", problem_add_operator},
      {"problem_set_rhs", problem_set_rhs},
      {"problem_add_rhs_term", problem_add_rhs_term},
      {"problem_get", problem_get},
      {"problem_coefficients", problem_coefficients},
      {"problem_residual", problem_residual},
      {"solver_create", solver_create},
      {"solver_set", solver_set},
      {"solver_get", solver_get},
      {"solver_set_targets", solver_targets<&Library::solver_set_targets>},
      {"solver_add_targets", solver_targets<&Library::solver_add_targets>},
      {"solver_set_interval", solver_interval<&Library::solver_set_interval>},
      {"solver_add_interval", solver_interval<&Library::solver_add_interval>},
      {"solver_set_inner", solver_callback<&Library::solver_set_inner_callback, call_inner>},
      {"solver_set_progress",
       solver_callback<&Library::solver_set_progress_callback, call_progress>},
      {"solver_iterate", solver_iterate},
      {"solver_solve", solver_solve},
      {"solver_solution", solver_solution},
      {"solver_history", solver_history},
      {"solver_poles", solver_poles},
      {"solver_convergence_factor", solver_convergence_factor},
      {"solution_evaluate", solution_values<&Library::solution_evaluate>},
      {"solution_derivative", solution_values<&Library::solution_derivative>},
      {"solution_norm", solution_measures<true>},
      {"solution_residual", solution_measures<false>},
      {"solution_project", solution_project},
      {"solution_select", solution_select},
      {"solution_get", solution_get},
      {"solution_save", solution_save},
      {"solution_load", solution_load<false>},
      {"solution_load_with_functions", solution_load<true>},
      {"options", options},
      {"version", [](Call &c) { c.give(make_text(library().version())); }},
      {"release", [](Call &c) { release(c.next()); }},
      {"live_objects", [](Call &c) { c.give(make_real(live_objects())); }},
      {"interleaved", [](Call &c) { c.give(make_real(MX_HAS_INTERLEAVED_COMPLEX)); }},
  };
  const auto command = commands.find(name);
  require(command != commands.end(),
          "the gateway has no command '" + name + "'; run infgmres.build again");
  command->second(call);
}

} // namespace infgmres_mex
